/*
 * Writing files whole or not at all. The bytes go to a file beside the target, which takes the
 * target's name only when it is complete. A NULL path or "-" is standard output; devices and
 * pipes are written directly.
 */
#ifndef BASE_OUTPUT_H
#define BASE_OUTPUT_H

#include <stdio.h>

#include "base/buffer.h"

bool output_is_stdout(const char *path);

/* For use before the work starts: the path can be written, and it is not this input. */
bool output_check(const char *path, struct lzhide_error *err);
bool output_check_input(const char *path, const char *input, struct lzhide_error *err);

/* A file that exists keeps its permissions. */
bool output_write(const char *path, struct bytes contents, struct lzhide_error *err);

/* Creates a file that only its owner can read, and refuses if the path exists. */
bool output_write_secret(const char *path, struct bytes contents, struct lzhide_error *err);

/* Output too large for memory. Write to `file`; then call output_commit() or output_abort(). */
struct output {
    FILE *file;
    const char *path; /* borrowed */
    bool spooled;     /* `file` is a nameless file, which output_commit() copies to `path` */
};

bool output_open(struct output *output, const char *path, struct lzhide_error *err);

/* Reports any write error since output_open(). Closes the output either way. */
bool output_commit(struct output *output, struct lzhide_error *err);

/* Does nothing to an output that is closed, or zeroed and never opened. */
void output_abort(struct output *output);

#endif
