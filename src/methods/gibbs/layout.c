/*
 * Each round draws under the prices of the last, and cuts the blocks anew. That climbs to a local
 * best of hidden bits less lambda times size, and which one depends on the start.
 */
#include "methods/gibbs/layout.h"

#include "methods/gibbs/draw.h"

enum {
    SAMPLE_NBYTES = 2048,
    SAMPLE_STRIDE = 4, /* one sample in so many, from a large span */
    WARM_LAMBDA = LAMBDA_ONE / 2,
    NSAMPLED_ROUNDS = 3
};
static struct rng rng_for(const struct odds *odds, uint32_t position, unsigned lambda)
{
    return (struct rng){odds->graph->start + position + ((uint64_t)lambda << 32)};
}

/* One block for the whole span, with the symbols of a greedy parse. */
static void start_greedily(const struct graph *graph, struct layout *layout)
{
    struct draft *draft = layout->drafts;
    *draft = (struct draft){0, (uint32_t)(graph->end - graph->start)};
    layout->count = 1;
    for (uint32_t position = 0; position < draft->end;) {
        size_t nedges;
        const struct edge *edge = graph_edges(graph, position, &nedges);
        unsigned length = graph->longest[position];
        if (length < MIN_MATCH) {
            draft->counts.litlen[graph->text[position++]]++;
            continue;
        }
        while (edge->length != length)
            edge++;
        draft->counts.litlen[FIRST_LENGTH_SYMBOL + length_class(length)]++;
        draft->counts.distance[edge->symbol]++;
        position += length;
    }
}

/* A round for a single block, on samples of it. */
static void reprice(struct odds *odds, unsigned lambda, struct rng *rng, struct draft *draft)
{
    uint32_t stride = (uint32_t)min_of(draft->end / (8 * SAMPLE_NBYTES) + 1, SAMPLE_STRIDE);
    struct prices prices;
    draft_prices(draft, &odds->tables, &prices);
    draft->counts = (struct symbol_counts){{0}};
    for (uint32_t start = 0; start < draft->end; start += stride * SAMPLE_NBYTES) {
        uint32_t end = (uint32_t)min_of(start + SAMPLE_NBYTES, draft->end);
        odds_compute(odds, &prices, lambda, start, end);
        draw_trial(odds, start, end, rng, &draft->counts);
    }
}

/* A round that draws each block into chunks, and joins those into new blocks. */
static void recut(struct odds *odds, unsigned lambda, struct rng *rng, struct layout *layout)
{
    struct draft chunks[MAX_CHUNKS];
    uint64_t spare[MAX_CHUNKS];
    size_t count = 0;
    for (size_t i = 0; i < layout->count; i++) {
        const struct draft *draft = &layout->drafts[i];
        struct prices prices;
        draft_prices(draft, &odds->tables, &prices);
        odds_compute(odds, &prices, lambda, draft->start, draft->end);
        for (uint32_t start = draft->start; start < draft->end; start = chunks[count++].end) {
            bool is_last = draft->end - start < 2 * CHUNK_NBYTES + MAX_MATCH;
            struct draft *chunk = &chunks[count];
            *chunk = (struct draft){start};
            chunk->end = draw_trial(odds, start, is_last ? draft->end : start + CHUNK_NBYTES, rng,
                                    &chunk->counts);
        }
    }
    layout->count = drafts_join(chunks, count, spare);
    memcpy(layout->drafts, chunks, layout->count * sizeof *chunks);
}

void layout_settle(struct odds *odds, unsigned lambda, struct layout *layout)
{
    struct rng rng = rng_for(odds, 0, lambda);
    uint64_t move = max_of(lambda, layout->lambda) - min_of(lambda, layout->lambda);
    /* Prices from a far lambda would lag for many rounds. */
    bool is_new = layout->count == 0 || 4 * move > lambda;
    if (is_new) {
        /*
         * Rare symbols are dear and so stay rare, the more so in small blocks. A first round at a
         * low lambda gives each its chance, and the span is cut only when the prices have settled.
         */
        start_greedily(odds->graph, layout);
        reprice(odds, (unsigned)min_of(lambda, WARM_LAMBDA), &rng, layout->drafts);
        for (int round = 1; round < NSAMPLED_ROUNDS; round++)
            reprice(odds, lambda, &rng, layout->drafts);
    }
    if (is_new || 8 * move > lambda)
        recut(odds, lambda, &rng, layout);
    layout->lambda = lambda;
}

void layout_code(struct odds *odds, unsigned lambda, struct draft *draft, struct block_plan *plan)
{
    struct rng rng = rng_for(odds, draft->end, lambda);
    struct prices prices;
    draft_prices(draft, &odds->tables, &prices);
    odds_compute(odds, &prices, lambda, draft->start, draft->end);
    draft->counts = (struct symbol_counts){{0}};
    draw_trial(odds, draft->start, draft->end, &rng, &draft->counts);
    block_plan(&draft->counts, draft->end - draft->start, false, plan);
}
