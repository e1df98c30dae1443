/*
 * A build tool that writes the manual pages and the shell's completion from the rows of the
 * commands and methods, so that neither can go stale. All of it prints to standard output.
 */
#ifndef DESCRIBE_H
#define DESCRIBE_H

#include "cli/command.h"

/* lzhide-plot is not in C, so its row is read from its help. The row points into `strings`. */
struct help_file {
    struct command command;
    struct buffer strings;
};

/* Free `strings` either way. */
bool help_file_read(const char *path, struct help_file *help, struct lzhide_error *err);

bool print_lzhide_manual(struct lzhide_error *err);
void print_plot_manual(const struct command *plot);

/* The table that completion.bash looks its words up in. */
void print_completion_words(const struct command *plot);

#endif
