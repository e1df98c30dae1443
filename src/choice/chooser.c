#include "choice/chooser.h"

#include <stdlib.h>

#include "base/ints.h"

bool chooser_open(struct chooser *chooser, struct scheme scheme, const struct secret *key,
                  const struct message *message, struct harvest *harvest, struct lzhide_error *err)
{
    *chooser = (struct chooser){.scheme = scheme};
    bool has_labels = scheme.keying == KEYING_AES_LABELS || scheme.keying == KEYING_SHA1_LABELS;
    enum keystream_kind kind = scheme.keying == KEYING_SHA1_LABELS ? KEYSTREAM_SHA1 : KEYSTREAM_AES;
    if (!keystream_open(&chooser->stream, kind, key, has_labels ? "labels" : "rotations", err) ||
        (scheme.spread && !secret_derive(key, "spread", &chooser->spread_key, err)))
        return false;
    if (scheme.keying == KEYING_BBS) {
        chooser->bbs = bbs_new(key, err);
        if (!chooser->bbs)
            return false;
    }
    coder_start(&chooser->coder, scheme.code, message, harvest,
                has_labels ? &chooser->stream : NULL);
    return true;
}

void chooser_close(struct chooser *chooser)
{
    keystream_close(&chooser->stream);
    secret_wipe(&chooser->spread_key);
    bbs_free(chooser->bbs);
    buffer_free(&chooser->bbs_seed);
}

/* The seed is H(key, i, p_0 ... p_(q-1)). */
static const uint32_t *permute_candidates(struct chooser *chooser, struct rule *rule,
                                          size_t position, uint64_t count, struct lzhide_error *err)
{
    struct buffer *seed = &chooser->bbs_seed;
    seed->nbytes = 0;
    buffer_put_le(seed, position, 4);
    for (uint64_t i = 0; i < count; i++)
        buffer_put_le(seed, position - rule->nth(rule, i).offset, 4);
    return buffer_ok(seed, err) ? bbs_permutation(chooser->bbs, buffer_bytes(seed), count, err)
                                : NULL;
}

/* Only one pointer is used for each seed, so a uniform rotation does as well as a permutation. */
static uint64_t rotation(struct chooser *chooser, uint64_t count)
{
    return keystream_word(&chooser->stream) % count;
}

bool chooser_leaf_to_index(struct chooser *chooser, struct rule *rule, size_t position,
                           uint64_t count, uint64_t *value, struct lzhide_error *err)
{
    if (chooser->scheme.keying == KEYING_ROTATION)
        *value = (*value + rotation(chooser, count)) % count;
    if (chooser->scheme.keying != KEYING_BBS)
        return true;
    const uint32_t *b = permute_candidates(chooser, rule, position, count, err);
    if (b)
        *value = b[*value];
    return b != NULL;
}

bool chooser_index_to_leaf(struct chooser *chooser, struct rule *rule, size_t position,
                           uint64_t count, uint64_t *value, struct lzhide_error *err)
{
    if (chooser->scheme.keying == KEYING_ROTATION)
        *value = (*value + count - rotation(chooser, count)) % count;
    if (chooser->scheme.keying != KEYING_BBS)
        return true;
    const uint32_t *b = permute_candidates(chooser, rule, position, count, err);
    uint64_t leaf = 0;
    while (b && b[leaf] != *value)
        leaf++;
    *value = leaf;
    return b != NULL;
}

/* A Fisher-Yates shuffle under H(key, positions). */
static bool shuffle(const struct chooser *chooser, struct bytes positions, uint32_t *order,
                    size_t count, struct lzhide_error *err)
{
    struct secret seed;
    struct hmac hmac;
    struct keystream stream = {0};
    hmac_start(&hmac, "SHA256", secret_bytes(&chooser->spread_key));
    hmac_add(&hmac, positions);
    bool ok = hmac_finish(&hmac, seed.bytes, err) &&
              keystream_open(&stream, KEYSTREAM_AES, &seed, "shuffle", err);
    for (size_t i = 0; ok && i < count; i++) {
        size_t other = keystream_word(&stream) % (i + 1);
        order[i] = order[other];
        order[other] = (uint32_t)i;
    }
    ok = ok && keystream_ok(&stream, err);
    keystream_close(&stream);
    secret_wipe(&seed);
    return ok;
}

uint32_t *chooser_spread_order(struct chooser *chooser, struct bytes positions,
                               struct lzhide_error *err)
{
    size_t count = positions.nbytes / 4;
    uint32_t *order = calloc(count + 1, sizeof *order);
    bool ok = order || fail_memory(err);
    if (ok && chooser->bbs) {
        const uint32_t *b = bbs_permutation(chooser->bbs, positions, count, err);
        ok = b != NULL;
        if (ok)
            memcpy(order, b, count * sizeof *order);
    } else if (ok) {
        ok = shuffle(chooser, positions, order, count, err);
    }
    if (ok)
        return order;
    free(order);
    return NULL;
}
