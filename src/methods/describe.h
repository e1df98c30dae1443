/* A compressed file as lines of text: its members, blocks and tokens. */
#ifndef METHODS_DESCRIBE_H
#define METHODS_DESCRIBE_H

#include "base/token.h"
#include "methods/method.h"

/* "POSITION match length=L offset=O" and "POSITION literal 'c'", or a byte such as 0x0a. */
void print_match(const struct printer *printer, size_t position, struct token token);
void print_literal(const struct printer *printer, size_t position, uint8_t byte);

/* Prints the blocks and tokens of a DEFLATE stream at the start of `input`. */
bool describe_stream(struct bytes input, struct bytes history, const struct printer *printer,
                     size_t *stream_nbytes, struct lzhide_error *err);

/*
 * Prints a gzip file, a ZIP file or our own container. `entry` picks a member and `spec` gives a
 * dictionary or a key document; both may be NULL.
 */
bool describe_file(struct bytes file, const char *entry, const struct spec *spec,
                   const struct printer *printer, struct lzhide_error *err);

#endif
