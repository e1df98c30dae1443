/* Reading whole files. The path "-" is standard input. Every message names the file. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buffer.h"

/* No method comes near to doubling a text of the largest size. */
#define MAX_COMPRESSED_NBYTES ((uint64_t)2 * LZHIDE_MAX_TEXT_NBYTES)

/* The path as a message shows it. */
const char *file_label(const char *path);

/* Appends the file to `contents`. A regular file over `max_nbytes` is refused unread. */
bool file_read_at_most(const char *path, uint64_t max_nbytes, struct buffer *contents,
                       struct lzhide_error *err);

/* The same, with the limit of a text. */
bool file_read(const char *path, struct buffer *contents, struct lzhide_error *err);

/* What follows the last slash. */
const char *file_base_name(const char *path);

#endif
