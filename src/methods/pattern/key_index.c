#include "methods/pattern/key_index.h"

#include <divsufsort.h>
#include <stdlib.h>

#include "base/ints.h"

enum {
    FAN_OUT = 32 /* to the power of MAX_MINIMA_LEVELS, more than any document's length */
};

static int32_t least_of(const int32_t *values, size_t from, size_t to, int32_t least)
{
    for (size_t i = from; i < to; i++)
        least = values[i] < least ? values[i] : least;
    return least;
}

bool key_index_build(struct key_index *index, struct bytes document, struct lzhide_error *err)
{
    index->document = document;
    size_t count = document.nbytes;
    index->minima[0] = malloc((count + 1) * sizeof(int32_t));
    if (!index->minima[0] || divsufsort(document.data, index->minima[0], (saidx_t)count) != 0)
        return fail_memory(err);
    for (size_t level = 1; (count /= FAN_OUT) > 0; level++) {
        int32_t *minima = index->minima[level] = malloc(count * sizeof *minima);
        if (!minima)
            return fail_memory(err);
        for (size_t i = 0; i < count; i++)
            minima[i] =
                least_of(index->minima[level - 1], i * FAN_OUT, (i + 1) * FAN_OUT, INT32_MAX);
    }
    return true;
}

bool key_index_invert(struct key_index *index, struct lzhide_error *err)
{
    index->ranks = malloc((index->document.nbytes + 1) * sizeof *index->ranks);
    if (!index->ranks)
        return fail_memory(err);
    for (uint32_t rank = 0; rank < index->document.nbytes; rank++)
        index->ranks[index->minima[0][rank]] = rank;
    return true;
}

void key_index_free(struct key_index *index)
{
    for (size_t level = 0; level < MAX_MINIMA_LEVELS; level++)
        free(index->minima[level]);
    free(index->ranks);
    *index = (struct key_index){0};
}

static struct bytes suffix_at(const struct key_index *index, size_t rank)
{
    size_t position = (size_t)index->minima[0][rank];
    return (struct bytes){index->document.data + position, index->document.nbytes - position};
}

/* How far two strings agree, given that they do for `known` bytes. */
static size_t agreement(struct bytes a, struct bytes b, size_t known)
{
    return known +
           common_prefix(a.data + known, b.data + known, min_of(a.nbytes, b.nbytes) - known);
}

/*
 * Counts the suffixes that start with `prefix`, from rank `from` on in steps of `direction`, of
 * which there is room for `limit`. Most phrases have few ties, so it gallops before it bisects.
 */
static size_t count_ties(const struct key_index *index, struct bytes prefix, size_t from,
                         ptrdiff_t direction, size_t limit)
{
    size_t count = 0;
    while (count < limit) {
        size_t probe = count + min_of(count, (limit - count) / 2);
        struct bytes suffix = suffix_at(index, from + (size_t)(direction * (ptrdiff_t)probe));
        if (agreement(suffix, prefix, 0) == prefix.nbytes)
            count = probe + 1;
        else
            limit = probe;
    }
    return count;
}

struct ties key_index_longest(const struct key_index *index, struct bytes text)
{
    /* Finds where the text would sort. The longest match is one of its two neighbours. */
    size_t low = 0, high = index->document.nbytes, below = 0, above = 0;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        struct bytes suffix = suffix_at(index, middle);
        size_t length = agreement(suffix, text, min_of(below, above));
        if (length < text.nbytes &&
            (length == suffix.nbytes || suffix.data[length] < text.data[length])) {
            low = middle + 1;
            below = length;
        } else {
            high = middle;
            above = length;
        }
    }
    struct bytes match = {text.data, max_of(below, above)};
    if (match.nbytes == 0)
        return (struct ties){0};
    size_t nbelow = below < above ? 0 : count_ties(index, match, low - 1, -1, low);
    size_t nabove =
        above < below ? 0 : count_ties(index, match, low, 1, index->document.nbytes - low);
    return (struct ties){(uint32_t)match.nbytes, (uint32_t)(low - nbelow),
                         (uint32_t)(nbelow + nabove)};
}

uint32_t ties_earliest(const struct key_index *index, struct ties ties)
{
    size_t from = ties.first_rank, to = from + ties.count;
    int32_t least = INT32_MAX;
    for (int32_t *const *level = index->minima;; level++) {
        /* The whole groups between the two ragged ends are left to the level above. */
        size_t first_group = (from + FAN_OUT - 1) / FAN_OUT, end_group = to / FAN_OUT;
        if (first_group >= end_group)
            return (uint32_t)least_of(*level, from, to, least);
        least = least_of(*level, from, first_group * FAN_OUT, least);
        least = least_of(*level, end_group * FAN_OUT, to, least);
        from = first_group;
        to = end_group;
    }
}

uint32_t ties_nth(const struct key_index *index, struct ties ties, uint32_t n)
{
    return (uint32_t)index->minima[0][ties.first_rank + n];
}

bool ties_index_of(const struct key_index *index, struct ties ties, uint32_t position, uint32_t *n)
{
    if (position >= index->document.nbytes)
        return false;
    *n = index->ranks[position] - ties.first_rank;
    return *n < ties.count;
}
