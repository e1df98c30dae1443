/*
 * The embedder's choices that the stream itself tells the extractor: where blocks end, and their
 * Huffman codes. Both are settled by trial draws before the message makes the real one.
 */
#ifndef METHODS_GIBBS_LAYOUT_H
#define METHODS_GIBBS_LAYOUT_H

#include "methods/gibbs/draft.h"

enum {
    CHUNK_NBYTES = 2048, /* blocks are made of chunks of about this size, or more */
    MAX_CHUNKS = MAX_SPAN_NBYTES / CHUNK_NBYTES + 1
};

/* The blocks of the graph's span. */
struct layout {
    unsigned lambda; /* of their trial draws */
    size_t count;    /* 0 before the first */
    struct draft drafts[MAX_CHUNKS];
};

/* Improves a layout of the graph's span for this lambda, or makes one if it has no blocks. */
void layout_settle(struct odds *odds, unsigned lambda, struct layout *layout);

/* Makes a block's last trial, and plans a code under which the block has a parse. */
void layout_code(struct odds *odds, unsigned lambda, struct draft *draft, struct block_plan *plan);

#endif
