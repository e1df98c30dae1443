/* Bit streams in DEFLATE's order: the first bit is the lowest of the first byte. */
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include "base/buffer.h"
#include "base/ints.h"

/* Starts as {.out = &buffer}, and appends to that buffer. */
struct bit_writer {
    struct buffer *out;
    uint64_t pending;
    unsigned npending; /* below 8 between calls */
};

/* Writes up to 56 bits. `value` must have no bits above them. */
static inline void bits_put(struct bit_writer *writer, uint64_t value, unsigned nbits)
{
    struct buffer *out = writer->out;
    if (out->capacity - out->nbytes < 8 && !buffer_reserve(out, 8))
        return;
    uint64_t pending = writer->pending | value << writer->npending;
    unsigned total = writer->npending + nbits;
    size_t nbytes = out->nbytes;
    store_le(out->data + nbytes, pending, 8);
    out->nbytes = nbytes + total / 8;
    writer->pending = pending >> (total & ~7u);
    writer->npending = total % 8;
}

/* Fills the last byte with zeros. Every stream ends with this. */
static inline void bits_align(struct bit_writer *writer)
{
    bits_put(writer, 0, -writer->npending % 8);
}

/* Elias gamma code of a value from 1 to 2^32 - 1. */
static inline void bits_put_gamma(struct bit_writer *writer, uint32_t value)
{
    unsigned width = floor_log2(value);
    bits_put(writer, (uint64_t)1 << width, width + 1);
    bits_put(writer, value - ((uint32_t)1 << width), width);
}

/* Starts as {.in = bytes}. Past the end it reads zeros, and bits_overrun() tells. */
struct bit_reader {
    struct bytes in;
    uint64_t position; /* in bits */
};

/* The next 57 bits or more, without moving on. */
static inline uint64_t bits_peek(const struct bit_reader *reader)
{
    uint64_t at = reader->position / 8, word = 0;
    if (at + 8 <= reader->in.nbytes)
        word = load_le(reader->in.data + at, 8);
    else if (at < reader->in.nbytes)
        word = load_le(reader->in.data + at, (unsigned)(reader->in.nbytes - at) % 8);
    return word >> reader->position % 8;
}

static inline uint64_t low_bits(uint64_t value, unsigned nbits)
{
    return value & (((uint64_t)1 << nbits) - 1);
}

/* Reads up to 56 bits. */
static inline uint64_t bits_get(struct bit_reader *reader, unsigned nbits)
{
    uint64_t value = low_bits(bits_peek(reader), nbits);
    reader->position += nbits;
    return value;
}

/* Is 0, which has no code, if the bits are not a gamma code. */
static inline uint32_t bits_get_gamma(struct bit_reader *reader)
{
    uint32_t next = (uint32_t)bits_peek(reader);
    unsigned width = next ? (unsigned)__builtin_ctz(next) : 31;
    reader->position += width + 1;
    return next ? (uint32_t)1 << width | (uint32_t)bits_get(reader, width) : 0;
}

static inline bool bits_overrun(const struct bit_reader *reader)
{
    return reader->position > (uint64_t)reader->in.nbytes * 8;
}

#endif
