/*
 * The whole-history index: the longest earlier match at a position, and all its copies.
 *
 * The suffixes that start with the match are an interval of the suffix array, and a rank set
 * holds those that have been passed. Counting and selecting take O(log n). It needs a little over
 * 8 bytes for each byte of text.
 */
#ifndef MATCH_HISTORY_H
#define MATCH_HISTORY_H

#include "base/buffer.h"
#include "base/rank_set.h"

struct history {
    struct bytes text;
    int32_t *suffixes;
    int32_t *ranks;
    struct rank_set passed;
};

/* The copies are in the order of their suffixes. A match may overlap its own position. */
struct history_match {
    size_t length; /* 0 if there is none */
    size_t count;
    size_t npassed_before; /* the passed suffixes that sort before all the copies */
};

/* Borrows the text. Call history_free() either way. */
bool history_init(struct history *history, struct bytes text, struct lzhide_error *err);
void history_free(struct history *history);
void history_rewind(struct history *history);

/* `position` must not go back. The match has at most `max_length` bytes. */
struct history_match history_find(struct history *history, size_t position, size_t max_length);

/* Both are about the last match found. `earlier` must be before its position. */
size_t history_nth(const struct history *history, const struct history_match *match, size_t index);
bool history_index_of(const struct history *history, const struct history_match *match,
                      size_t earlier, size_t *index);

#endif
