#include "methods/bwt/stages.h"

#include <divsufsort.h>

#include "base/ints.h"

bool bwt_forward(struct bytes block, uint8_t *column, int32_t *work, uint32_t *mark_row,
                 struct lzhide_error *err)
{
    saidx_t row = divbwt(block.data, column, work, (saidx_t)block.nbytes);
    *mark_row = (uint32_t)row;
    return row > 0 || fail_memory(err);
}

/* libdivsufsort has an inverse too, but on a damaged column it reads outside its arrays. */
bool bwt_inverse(struct bytes column, uint32_t mark_row, uint32_t *work, uint8_t *block)
{
    uint32_t next_row[256] = {0};
    for (size_t i = 0; i < column.nbytes; i++)
        next_row[column.data[i]]++;
    for (uint32_t byte = 0, row = 1; byte < COUNT_OF(next_row); byte++) {
        uint32_t count = next_row[byte];
        next_row[byte] = row;
        row += count;
    }
    for (size_t i = 0; i < column.nbytes; i++)
        work[i] = next_row[column.data[i]]++;

    /* Row 0 starts with the mark, so it ends with the block's last byte. */
    size_t left = column.nbytes;
    for (uint32_t row = 0; left && row != mark_row;) {
        uint32_t at = row - (row > mark_row);
        block[--left] = column.data[at];
        row = work[at];
    }
    return left == 0;
}

void recency_init(struct recency *recency)
{
    for (size_t i = 0; i < COUNT_OF(recency->order); i++)
        recency->order[i] = (uint8_t)i;
}

/*
 * Both directions hold the first eight places in one word, lowest byte first. Nearly every byte
 * of a transformed text is among them, and then moves without a loop or a branch.
 */
enum {
    FRONT_NBYTES = 8
};

static inline uint64_t promote(uint8_t *order, uint64_t front, size_t place, uint8_t byte)
{
    if (place < FRONT_NBYTES) {
        uint64_t unmoved = ~(uint64_t)0xff << 8 * place;
        return (front & unmoved) | (front << 8 & ~unmoved) | byte;
    }
    memmove(order + FRONT_NBYTES + 1, order + FRONT_NBYTES, place - FRONT_NBYTES);
    order[FRONT_NBYTES] = (uint8_t)(front >> 56);
    return front << 8 | byte;
}

static inline size_t place_of(const struct recency *recency, uint64_t front, uint8_t byte)
{
    const uint64_t ones = 0x0101010101010101;
    uint64_t difference = front ^ ones * byte;
    uint64_t zero_bytes = (difference - ones) & ~difference & ones << 7;
    if (zero_bytes)
        return (size_t)__builtin_ctzll(zero_bytes) / 8;
    const uint8_t *found =
        memchr(recency->order + FRONT_NBYTES, byte, sizeof recency->order - FRONT_NBYTES);
    return (size_t)(found - recency->order);
}

void move_to_front(struct recency *recency, uint8_t *data, size_t nbytes)
{
    uint64_t front = load_le(recency->order, FRONT_NBYTES);
    for (size_t i = 0; i < nbytes; i++) {
        size_t place = place_of(recency, front, data[i]);
        front = promote(recency->order, front, place, data[i]);
        data[i] = (uint8_t)place;
    }
    store_le(recency->order, front, FRONT_NBYTES);
}

void move_to_front_inverse(struct recency *recency, uint8_t *data, size_t nbytes)
{
    uint64_t front = load_le(recency->order, FRONT_NBYTES);
    for (size_t i = 0; i < nbytes; i++) {
        size_t place = data[i];
        data[i] = place < FRONT_NBYTES ? (uint8_t)(front >> 8 * place) : recency->order[place];
        front = promote(recency->order, front, place, data[i]);
    }
    store_le(recency->order, front, FRONT_NBYTES);
}

void run_lengths(struct bytes data, struct buffer *out)
{
    uint8_t *start = buffer_reserve(out, data.nbytes + data.nbytes / 2 + 1), *to = start;
    if (!start)
        return;
    int previous = -1;
    for (size_t at = 0; at < data.nbytes;) {
        uint8_t byte = *to++ = data.data[at++];
        if (byte == previous) {
            size_t limit = min_of(data.nbytes - at, UINT8_MAX);
            at += *to++ = (uint8_t)common_prefix(data.data + at - 1, data.data + at, limit);
        }
        previous = byte;
    }
    out->nbytes += (size_t)(to - start);
}
