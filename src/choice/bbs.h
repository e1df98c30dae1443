/*
 * LZS-77's keyed permutation: a seed hashed from the key and some positions, the Blum-Blum-Shub
 * generator, and EXTRACT. It costs one 1024-bit squaring for each element.
 */
#ifndef CHOICE_BBS_H
#define CHOICE_BBS_H

#include "base/secret.h"

struct bbs;

/* The paper leaves the modulus open. Ours is derived from the key, so its factors are secret. */
struct bbs *bbs_new(const struct secret *key, struct lzhide_error *err);
void bbs_free(struct bbs *bbs);

/*
 * Returns the paper's b_0 ... b_(count - 1) for the seed H(key, positions), or NULL. The array
 * belongs to the generator, and lasts until the next call.
 */
const uint32_t *bbs_permutation(struct bbs *bbs, struct bytes positions, size_t count,
                                struct lzhide_error *err);

#endif
