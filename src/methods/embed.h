/* Making files with a payload or a watermark. Each function fills the empty buffer `file`. */
#ifndef METHODS_EMBED_H
#define METHODS_EMBED_H

#include "methods/options.h"

bool embed_payload(const struct lzhide_options *options, const struct secret *key,
                   struct bytes cover, struct bytes payload, struct buffer *file,
                   struct lzhide_error *err);

bool embed_watermark(const struct lzhide_options *options, const struct secret *key,
                     struct bytes cover, int64_t signed_at, struct buffer *file,
                     struct lzhide_error *err);

#endif
