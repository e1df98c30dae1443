/* A choice code under a key: message bits to a candidate, and back. For the walk's use. */
#ifndef CHOICE_CHOOSER_H
#define CHOICE_CHOOSER_H

#include "choice/bbs.h"
#include "choice/coder.h"
#include "choice/rule.h"

/* What the key decides. */
enum keying {
    KEYING_AES_LABELS, /* IH-LZSS: the leaves stay in order, and the key labels the branches */
    KEYING_SHA1_LABELS,
    KEYING_ROTATION, /* LZS-77: the key puts the candidates in another order at each position */
    KEYING_BBS
};

struct scheme {
    enum choice_code code;
    enum keying keying;
    /*
     * Fill the positions in a keyed order rather than from the start. The rule must have
     * rewind(), and candidates that are all of one length, so that no choice moves a position.
     */
    bool spread;
};

struct chooser {
    struct scheme scheme;
    struct coder coder;
    struct keystream stream;
    struct secret spread_key;
    struct bbs *bbs;
    struct buffer bbs_seed;
};

/* As for coder_start(). Call chooser_close() either way. */
bool chooser_open(struct chooser *chooser, struct scheme scheme, const struct secret *key,
                  const struct message *message, struct harvest *harvest, struct lzhide_error *err);
void chooser_close(struct chooser *chooser);

/*
 * Turn a leaf of the code into the index of one of the `count` candidates that the rule has just
 * found, or back. One of them is called for each choice, in the order of the text.
 */
bool chooser_leaf_to_index(struct chooser *chooser, struct rule *rule, size_t position,
                           uint64_t count, uint64_t *value, struct lzhide_error *err);
bool chooser_index_to_leaf(struct chooser *chooser, struct rule *rule, size_t position,
                           uint64_t count, uint64_t *value, struct lzhide_error *err);

/* A keyed order of these positions, which have four bytes each. The caller frees it. */
uint32_t *chooser_spread_order(struct chooser *chooser, struct bytes positions,
                               struct lzhide_error *err);

#endif
