/*
 * The dictionary transfer protocol, section 2.3 of Govindan and Shajee Mohan: fragments of 16 KiB,
 * each compressed, authenticated, encrypted and given a header. AES-256-GCM stands in for the
 * paper's obsolete ciphers. docs/baselines.md has the layout.
 */
#ifndef SEAL_FRAGMENTS_H
#define SEAL_FRAGMENTS_H

#include "base/secret.h"

enum {
    FRAGMENT_NBYTES = 1 << 14
};

/* Whether the file starts as a sealed one does. */
bool fragments_are(struct bytes file);

/* Appends the sealed form of any bytes. No two calls give the same result. */
bool fragments_seal(const struct secret *key, struct bytes plain, struct buffer *sealed,
                    struct lzhide_error *err);

/*
 * Fills the empty buffer `plain`, and leaves it empty on failure. A wrong key, or a fragment that
 * was changed, dropped, repeated, moved or added, is LZHIDE_NOT_AUTHENTIC.
 */
bool fragments_open(const struct secret *key, struct bytes sealed, struct buffer *plain,
                    struct lzhide_error *err);

#endif
