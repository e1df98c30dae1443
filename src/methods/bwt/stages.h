/* The reversible stages of the BWT pipeline that come before the arithmetic coder. */
#ifndef METHODS_BWT_STAGES_H
#define METHODS_BWT_STAGES_H

#include "base/buffer.h"

/*
 * The Burrows-Wheeler transform of a block that is not empty, as libdivsufsort defines it: the
 * block is closed by a mark below all bytes, `column` is the last column without that mark, and
 * `mark_row`, from 1 to the block's length, is where it stood. `work` holds an int32_t a byte.
 */
bool bwt_forward(struct bytes block, uint8_t *column, int32_t *work, uint32_t *mark_row,
                 struct lzhide_error *err);

/* Is false if no block has this transform. `work` is as above. */
bool bwt_inverse(struct bytes column, uint32_t mark_row, uint32_t *work, uint8_t *block);

/* The bytes, most recently seen first. */
struct recency {
    uint8_t order[256];
};

void recency_init(struct recency *recency);

/* Move-to-front: replaces each byte by its place in the order, and back. */
void move_to_front(struct recency *recency, uint8_t *data, size_t nbytes);
void move_to_front_inverse(struct recency *recency, uint8_t *data, size_t nbytes);

/*
 * Appends `data` with a count, from 0 to 255, of further copies after each byte that equals the
 * one before it. The decoder is in pipeline.c, since only it can tell where a block ends.
 */
void run_lengths(struct bytes data, struct buffer *out);

#endif
