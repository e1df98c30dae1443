#include "methods/gibbs/draft.h"

static void price_symbols(const struct weight_tables *tables, const uint32_t *counts,
                          size_t nsymbols, int32_t *prices)
{
    uint64_t total = nsymbols;
    for (size_t i = 0; i < nsymbols; i++)
        total += 2 * (uint64_t)counts[i];
    weight of_total = weight_of(tables, total);
    for (size_t i = 0; i < nsymbols; i++) {
        weight price = of_total - weight_of(tables, 2 * (uint64_t)counts[i] + 1);
        /* A Huffman code gives no symbol less than a bit. */
        prices[i] = (int32_t)(price > WEIGHT_STEPS ? price : WEIGHT_STEPS);
    }
}

void draft_prices(const struct draft *draft, const struct weight_tables *tables,
                  struct prices *prices)
{
    price_symbols(tables, draft->counts.litlen, NLITLEN_SYMBOLS, prices->litlen);
    price_symbols(tables, draft->counts.distance, NDISTANCE_SYMBOLS, prices->distance);
}

static uint64_t block_nbits(const struct draft *draft)
{
    struct block_plan plan;
    block_plan(&draft->counts, draft->end - draft->start, true, &plan);
    return plan.nbits;
}

static void absorb(struct draft *draft, const struct draft *next)
{
    draft->end = next->end;
    for (size_t i = 0; i < NLITLEN_CODES; i++)
        draft->counts.litlen[i] += next->counts.litlen[i];
    for (size_t i = 0; i < NDISTANCE_CODES; i++)
        draft->counts.distance[i] += next->counts.distance[i];
}

static uint64_t pair_nbits(const struct draft *pair)
{
    struct draft both = pair[0];
    absorb(&both, &pair[1]);
    return block_nbits(&both);
}

size_t drafts_join(struct draft *drafts, size_t count, uint64_t *spare)
{
    uint64_t *with_next = spare;
    for (size_t i = 0; i < count; i++) {
        drafts[i].nbits = block_nbits(&drafts[i]);
        with_next[i] = i + 1 < count ? pair_nbits(&drafts[i]) : 0;
    }
    for (;;) {
        size_t best = count;
        int64_t most_saved = -1;
        for (size_t i = 0; i + 1 < count; i++) {
            int64_t saved = (int64_t)(drafts[i].nbits + drafts[i + 1].nbits - with_next[i]);
            best = saved > most_saved ? i : best;
            most_saved = saved > most_saved ? saved : most_saved;
        }
        if (best == count)
            return count;
        absorb(&drafts[best], &drafts[best + 1]);
        drafts[best].nbits = with_next[best];
        size_t nafter = --count - best - 1;
        memmove(&drafts[best + 1], &drafts[best + 2], nafter * sizeof *drafts);
        memmove(&with_next[best + 1], &with_next[best + 2], nafter * sizeof *with_next);
        if (best > 0)
            with_next[best - 1] = pair_nbits(&drafts[best - 1]);
        if (nafter)
            with_next[best] = pair_nbits(&drafts[best]);
    }
}
