/*
 * Arithmetic coding with a 32-bit range, a byte at a time, and the adaptive order-0 model of the
 * BWT pipeline. The decoder reads exactly the bytes that the encoder wrote, so coded data needs
 * no length and anything may follow it.
 */
#ifndef METHODS_BWT_ARITHMETIC_H
#define METHODS_BWT_ARITHMETIC_H

#include "base/buffer.h"

enum {
    MODEL_GROUP = 16
};

/*
 * How often each byte has come. Counts start at 1, grow by 1, and are halved when their sum
 * reaches 16,383. Running sums are kept in 16 groups of 16, so that every byte costs the same few
 * vector instructions.
 */
struct byte_model {
    uint16_t counts[MODEL_GROUP * MODEL_GROUP];
    uint16_t before_group[MODEL_GROUP];
    uint16_t before_in_group[MODEL_GROUP][MODEL_GROUP];
    uint32_t total;
};

void byte_model_init(struct byte_model *model);

struct arithmetic_encoder {
    struct buffer *out;
    uint32_t low, range;
};

/* Appends to `out` from here until arithmetic_finish(). */
struct arithmetic_encoder arithmetic_encoder_of(struct buffer *out);
void arithmetic_put_bytes(struct arithmetic_encoder *encoder, struct byte_model *model,
                          struct bytes bytes);

/* Takes log2(count) bits for a value below `count`, which is at most 2^31. */
void arithmetic_put_uniform(struct arithmetic_encoder *encoder, uint32_t value, uint32_t count);
void arithmetic_finish(struct arithmetic_encoder *encoder);

/* From bad data it returns values that are in range, and arithmetic_failed() tells. */
struct arithmetic_decoder {
    struct cursor *in;
    uint32_t code, range;
    bool is_damaged;
};

struct arithmetic_decoder arithmetic_decoder_of(struct cursor *in);
uint8_t arithmetic_get_byte(struct arithmetic_decoder *decoder, struct byte_model *model);
uint32_t arithmetic_get_uniform(struct arithmetic_decoder *decoder, uint32_t count);

static inline bool arithmetic_failed(const struct arithmetic_decoder *decoder)
{
    return decoder->is_damaged || decoder->in->overrun;
}

#endif
