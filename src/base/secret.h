/* 256 secret bits, and the separate keys that are derived from them for each use. */
#ifndef BASE_SECRET_H
#define BASE_SECRET_H

#include "base/digest.h"

struct secret {
    uint8_t bytes[SHA256_NBYTES];
};

static inline struct bytes secret_bytes(const struct secret *secret)
{
    return (struct bytes){secret->bytes, sizeof secret->bytes};
}

/* HMAC-SHA256 of `use` under `parent`. The words of each use are part of the file formats. */
bool secret_derive(const struct secret *parent, const char *use, struct secret *child,
                   struct lzhide_error *err);

/* The key of a seeded measurement. Anyone can compute it. */
struct secret secret_of_seed(uint64_t seed);

void secret_wipe(struct secret *secret);

#endif
