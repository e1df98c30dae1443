/* The files that a command reads and writes, checked before its work starts. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "cli/command.h"

/*
 * Checks --output against all that the command reads: its operands, --key, --payload and the
 * paths in --method. Standard input may be only one of these. With `is_binary`, it also refuses
 * to write to a terminal.
 */
bool check_files(const struct args *args, bool is_binary, struct lzhide_error *err);

#endif
