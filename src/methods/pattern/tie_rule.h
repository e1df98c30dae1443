/*
 * The candidate rule of `pattern`: all the longest matches in the key document, in the order of
 * their suffixes. A token's offset is the paper's position, from 1; the plain one is the earliest.
 */
#ifndef METHODS_PATTERN_TIE_RULE_H
#define METHODS_PATTERN_TIE_RULE_H

#include "choice/rule.h"
#include "methods/pattern/key_index.h"

struct tie_rule {
    struct rule rule;
    struct key_index index; /* to extract, invert it first */
    struct bytes target;
    bool can_carry;
    struct ties ties; /* at the last position */
};

/* Borrows both texts. Call tie_rule_close() either way. */
bool tie_rule_open(struct tie_rule *rule, struct bytes document, struct bytes target,
                   bool can_carry, struct lzhide_error *err);
void tie_rule_close(struct tie_rule *rule);

#endif
