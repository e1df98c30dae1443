/* Reading payloads and watermarks out of files. */
#ifndef METHODS_EXTRACT_H
#define METHODS_EXTRACT_H

#include "methods/options.h"

/* Fills the empty buffer `payload`. Without an entry in the options, it tries every member. */
bool extract_payload(const struct lzhide_options *options, const struct secret *key,
                     struct bytes file, struct buffer *payload, struct lzhide_error *err);

/* Succeeds only if the watermark vouches for everything that a tool would unpack from the file. */
bool verify_watermark(const struct lzhide_options *options, const struct secret *key,
                      struct bytes file, int64_t *signed_at, struct lzhide_error *err);

#endif
