/*
 * The back end of Govindan and Shajee Mohan: BWT | MTF | RLE | ARI. What it writes states its own
 * length and block size, so several may follow each other. docs/baselines.md has the layout.
 */
#ifndef METHODS_BWT_PIPELINE_H
#define METHODS_BWT_PIPELINE_H

#include "methods/method.h"

enum {
    MIN_BLOCK_NBYTES = 100, /* each block costs libdivsufsort a pass over 65,536 buckets */
    MAX_BLOCK_NBYTES = 1 << 30
};

/* The parameter of every method that ends in this pipeline. */
#define BLOCK_PARAM                                                                                \
    {                                                                                              \
        "block", PARAM_INTEGER, "200000", "bytes that are sorted at a time", MIN_BLOCK_NBYTES,     \
            MAX_BLOCK_NBYTES                                                                       \
    }

bool pipeline_encode(struct bytes data, size_t block_nbytes, struct buffer *out,
                     struct lzhide_error *err);

/*
 * Appends the data, which may not be over `max_nbytes`, and moves `in` past it. If there is a
 * `printer`, it gets a line for each block.
 */
bool pipeline_decode(struct cursor *in, uint64_t max_nbytes, struct buffer *data,
                     const struct printer *printer, struct lzhide_error *err);

#endif
