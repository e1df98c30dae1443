/* Drafts: stretches of a span with the symbols of a trial draw, from which prices and sizes follow.
 */
#ifndef METHODS_GIBBS_DRAFT_H
#define METHODS_GIBBS_DRAFT_H

#include "deflate/writer.h"
#include "methods/gibbs/odds.h"

struct draft {
    uint32_t start, end; /* positions of the graph */
    struct symbol_counts counts;
    uint64_t nbits; /* as a block; set by drafts_join() */
};

/* Prices by frequency, as if each symbol had been seen half a time more, so that none is barred. */
void draft_prices(const struct draft *draft, const struct weight_tables *tables,
                  struct prices *prices);

/*
 * Joins the neighbours that save most by sharing a code, for as long as any do. `spare` has room
 * for a number for each. Returns how many stay.
 */
size_t drafts_join(struct draft *drafts, size_t count, uint64_t *spare);

#endif
