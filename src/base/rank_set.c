#include "base/rank_set.h"

#include <stdlib.h>

#include "base/bits.h"

bool rank_set_init(struct rank_set *set, size_t bound, struct lzhide_error *err)
{
    /* A power of two, so that selection needs no test of bounds. */
    *set = (struct rank_set){.nwords = (size_t)1 << ceil_log2(bound / 64 + 1)};
    set->words = calloc(set->nwords, sizeof *set->words);
    set->tree = calloc(set->nwords + 1, sizeof *set->tree);
    return (set->words && set->tree) || fail_memory(err);
}

void rank_set_free(struct rank_set *set)
{
    free(set->words);
    free(set->tree);
    *set = (struct rank_set){0};
}

void rank_set_clear(struct rank_set *set)
{
    memset(set->words, 0, set->nwords * sizeof *set->words);
    memset(set->tree, 0, (set->nwords + 1) * sizeof *set->tree);
    set->count = 0;
}

static void flip(struct rank_set *set, size_t number, int change)
{
    set->words[number / 64] ^= (uint64_t)1 << number % 64;
    set->count += change;
    for (size_t node = number / 64 + 1, last = set->nwords; node <= last; node += node & -node)
        set->tree[node] += change;
}

void rank_set_add(struct rank_set *set, size_t number)
{
    flip(set, number, 1);
}

void rank_set_remove(struct rank_set *set, size_t number)
{
    flip(set, number, -1);
}

size_t rank_set_below(const struct rank_set *set, size_t number)
{
    size_t count = (size_t)__builtin_popcountll(low_bits(set->words[number / 64], number % 64));
    for (size_t node = number / 64; node; node &= node - 1)
        count += set->tree[node];
    return count;
}

size_t rank_set_select(const struct rank_set *set, size_t rank)
{
    size_t word = 0;
    for (size_t step = set->nwords / 2; step; step /= 2) {
        size_t count = set->tree[word + step];
        size_t passed = -(size_t)(count <= rank); /* all ones, or none */
        rank -= count & passed;
        word += step & passed;
    }
    uint64_t bits = set->words[word];
    while (rank--)
        bits &= bits - 1;
    return 64 * word + (size_t)__builtin_ctzll(bits);
}
