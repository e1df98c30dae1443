/*
 * The forward pass: tokens drawn by their odds. A token takes up to three draws: its length, its
 * edge, and which of the edge's offsets it has.
 */
#ifndef METHODS_GIBBS_DRAW_H
#define METHODS_GIBBS_DRAW_H

#include "base/rng.h"
#include "choice/coder.h"
#include "deflate/writer.h"
#include "methods/gibbs/odds.h"

/* Draws with the coder's message. Under LAMBDA_SHORTEST nothing is drawn, and it may be NULL. */
struct token draw_token(const struct odds *odds, uint32_t position, struct coder *coder);

/* Harvests the bits that drew a token. Is false if no bits do. */
bool draw_recover(const struct odds *odds, uint32_t position, struct token token,
                  struct coder *coder);

/*
 * Counts the symbols of a trial draw from `start`, until a token reaches `end`. Returns where that
 * token ends.
 */
uint32_t draw_trial(const struct odds *odds, uint32_t start, uint32_t end, struct rng *rng,
                    struct symbol_counts *counts);

#endif
