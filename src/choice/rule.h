/*
 * A candidate rule: at a position of the text, which tokens are equally acceptable, and in what
 * order. It counts them and finds one without listing them, for there can be millions.
 *
 * A method puts this struct first in one of its own.
 */
#ifndef CHOICE_RULE_H
#define CHOICE_RULE_H

#include "base/token.h"

struct candidates {
    uint64_t count; /* the multiplicity, below 2^32; 0 where there is no match */
    bool can_carry; /* false makes the walk take the plain token */
};

struct rule {
    size_t text_nbytes;
    unsigned symbol_nbytes; /* that follow every token, as in LZ-77's triples */

    /* Moves on to `position`, where the last token ended. False means that memory ran out. */
    bool (*find)(struct rule *rule, size_t position, struct candidates *candidates);

    /* These three are about the position of the last find(). */
    struct token (*plain)(struct rule *rule); /* the token of a compressor that hides nothing */
    struct token (*nth)(struct rule *rule, uint64_t index);
    bool (*index_of)(struct rule *rule, struct token token, uint64_t *index);

    /* Goes back to the start. Only a rule that allows spreading needs it. */
    void (*rewind)(struct rule *rule);
};

#endif
