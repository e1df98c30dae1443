/* A suffix array of the key document: where the longest prefix of a text stands in it. */
#ifndef METHODS_PATTERN_KEY_INDEX_H
#define METHODS_PATTERN_KEY_INDEX_H

#include "base/buffer.h"

enum {
    MAX_MINIMA_LEVELS = 7
};

/* Starts as {0}. Call key_index_free() even after a failure. */
struct key_index {
    struct bytes document; /* borrowed */
    /* Level 0 is the suffix array. Each further one holds the least of every 32 below it. */
    int32_t *minima[MAX_MINIMA_LEVELS];
    uint32_t *ranks; /* the inverse of the suffix array, once key_index_invert() has made it */
};

/* All the equally long matches: the suffixes of `count` ranks from `first_rank` on. */
struct ties {
    uint32_t length; /* 0 for a strange element, which has none */
    uint32_t first_rank, count;
};

bool key_index_build(struct key_index *index, struct bytes document, struct lzhide_error *err);
bool key_index_invert(struct key_index *index, struct lzhide_error *err);
void key_index_free(struct key_index *index);

/* Takes time in proportion to the match's length and the logarithm of the document's. */
struct ties key_index_longest(const struct key_index *index, struct bytes text);

/* Positions count from 0 here. The earliest is the paper's choice. */
uint32_t ties_earliest(const struct key_index *index, struct ties ties);
uint32_t ties_nth(const struct key_index *index, struct ties ties, uint32_t n);

/* Is false if the position is not one of the ties. The index must have been inverted. */
bool ties_index_of(const struct key_index *index, struct ties ties, uint32_t position, uint32_t *n);

#endif
