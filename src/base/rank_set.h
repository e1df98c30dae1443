/* A set of the numbers below a bound, which counts and selects in O(log n): a Fenwick tree. */
#ifndef BASE_RANK_SET_H
#define BASE_RANK_SET_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct rank_set {
    uint64_t *words; /* a bit for each number */
    uint32_t *tree;  /* over the words' bit counts, from index 1 */
    size_t nwords;
    size_t count;
};

/* Starts empty. Call rank_set_free() either way. */
bool rank_set_init(struct rank_set *set, size_t bound, struct lzhide_error *err);
void rank_set_free(struct rank_set *set);
void rank_set_clear(struct rank_set *set);

/* `number` must be absent to be added, and present to be removed. */
void rank_set_add(struct rank_set *set, size_t number);
void rank_set_remove(struct rank_set *set, size_t number);

/* How many members are below `number`, which may be the bound. */
size_t rank_set_below(const struct rank_set *set, size_t number);

/* The member with `rank` members below it. */
size_t rank_set_select(const struct rank_set *set, size_t rank);

#endif
