#include "methods/bwt/arithmetic.h"

#include "base/ints.h"

enum {
    HALVING_TOTAL = 16383,
    MIN_RANGE = 1 << 24,
    MAX_UNIFORM_NBITS = 16, /* in one step; more would waste a visible part of MIN_RANGE */
    RANGE_NBYTES = 4
};

/* ---- The model ---- */

static void add_up(struct byte_model *model)
{
    model->total = 0;
    for (unsigned group = 0; group < MODEL_GROUP; group++) {
        uint16_t sum = 0;
        for (unsigned i = 0; i < MODEL_GROUP; i++) {
            model->before_in_group[group][i] = sum;
            sum += model->counts[group * MODEL_GROUP + i];
        }
        model->before_group[group] = (uint16_t)model->total;
        model->total += sum;
    }
}

void byte_model_init(struct byte_model *model)
{
    for (size_t i = 0; i < COUNT_OF(model->counts); i++)
        model->counts[i] = 1;
    add_up(model);
}

static void halve(struct byte_model *model)
{
    for (size_t i = 0; i < COUNT_OF(model->counts); i++)
        model->counts[i] = (model->counts[i] + 1) / 2;
    add_up(model);
}

/* The next two are loops of a fixed length without a branch, which compilers vectorise. */
static inline void increment_after(uint16_t sums[MODEL_GROUP], unsigned index)
{
    static const uint16_t STEP[2 * MODEL_GROUP] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                                                   1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    uint16_t step[MODEL_GROUP];
    memcpy(step, STEP + MODEL_GROUP - 1 - index, sizeof step);
    for (unsigned i = 0; i < MODEL_GROUP; i++)
        sums[i] += step[i];
}

static inline unsigned last_at_most(const uint16_t sums[MODEL_GROUP], uint16_t target)
{
    uint16_t count = 0;
    for (unsigned i = 0; i < MODEL_GROUP; i++)
        count += sums[i] <= target;
    return count - 1u;
}

static inline uint32_t sum_before(const struct byte_model *model, unsigned byte)
{
    return model->before_group[byte / MODEL_GROUP] +
           model->before_in_group[byte / MODEL_GROUP][byte % MODEL_GROUP];
}

static inline void learn(struct byte_model *model, unsigned byte)
{
    model->counts[byte]++;
    increment_after(model->before_group, byte / MODEL_GROUP);
    increment_after(model->before_in_group[byte / MODEL_GROUP], byte % MODEL_GROUP);
    if (++model->total == HALVING_TOTAL)
        halve(model);
}

/* How many low bits of a uniform value go into a second step. */
static unsigned low_nbits_of(uint32_t count)
{
    return (unsigned)excess_of(ceil_log2(count), MAX_UNIFORM_NBITS);
}

/* ---- Encoding ---- */

struct arithmetic_encoder arithmetic_encoder_of(struct buffer *out)
{
    return (struct arithmetic_encoder){out, 0, UINT32_MAX};
}

/* The coded number stays below 1, so a carry never passes the encoder's first byte. */
static void carry(struct buffer *out)
{
    for (size_t at = out->nbytes; at > 0 && ++out->data[at - 1] == 0;)
        at--;
}

static inline void put_interval(struct arithmetic_encoder *encoder, uint32_t before, uint32_t count,
                                uint32_t total)
{
    struct buffer *out = encoder->out;
    if (out->capacity - out->nbytes < RANGE_NBYTES && !buffer_reserve(out, RANGE_NBYTES))
        return;
    uint32_t unit = encoder->range / total, range = unit * count;
    uint32_t low = encoder->low + unit * before;
    if (low < encoder->low)
        carry(out);

    /* Stores both bytes that may be settled, and keeps those that are: a loop mispredicts. */
    unsigned nsettled = (unsigned)__builtin_clz(range) / 8;
    size_t nbytes = out->nbytes;
    store_le(out->data + nbytes, __builtin_bswap32(low), 2);
    out->nbytes = nbytes + nsettled;
    encoder->low = low << 8 * nsettled;
    encoder->range = range << 8 * nsettled;
}

void arithmetic_put_bytes(struct arithmetic_encoder *encoder, struct byte_model *model,
                          struct bytes bytes)
{
    struct arithmetic_encoder local = *encoder; /* so that it can stay in registers */
    for (size_t i = 0; i < bytes.nbytes; i++) {
        unsigned byte = bytes.data[i];
        put_interval(&local, sum_before(model, byte), model->counts[byte], model->total);
        learn(model, byte);
    }
    *encoder = local;
}

void arithmetic_put_uniform(struct arithmetic_encoder *encoder, uint32_t value, uint32_t count)
{
    unsigned low_nbits = low_nbits_of(count);
    put_interval(encoder, value >> low_nbits, 1, ((count - 1) >> low_nbits) + 1);
    put_interval(encoder, value & ((1u << low_nbits) - 1), 1, 1u << low_nbits);
}

void arithmetic_finish(struct arithmetic_encoder *encoder)
{
    buffer_put_le(encoder->out, __builtin_bswap32(encoder->low), RANGE_NBYTES);
}

/* ---- Decoding ---- */

struct arithmetic_decoder arithmetic_decoder_of(struct cursor *in)
{
    uint32_t code = __builtin_bswap32((uint32_t)cursor_le(in, RANGE_NBYTES));
    return (struct arithmetic_decoder){in, code, UINT32_MAX};
}

/* Cuts the range into `total` units and says in which the code lies. narrow() must follow. */
static inline uint32_t locate(struct arithmetic_decoder *decoder, uint32_t total)
{
    decoder->range /= total;
    uint32_t target = decoder->code / decoder->range;
    decoder->is_damaged |= target >= total;
    return target < total ? target : 0;
}

static inline void narrow(struct arithmetic_decoder *decoder, uint32_t before, uint32_t count)
{
    decoder->code -= before * decoder->range;
    for (decoder->range *= count; decoder->range < MIN_RANGE; decoder->range <<= 8) {
        struct bytes *rest = &decoder->in->rest;
        decoder->code <<= 8;
        if (rest->nbytes) {
            decoder->code |= *rest->data++;
            rest->nbytes--;
        } else {
            decoder->in->overrun = true;
        }
    }
}

uint8_t arithmetic_get_byte(struct arithmetic_decoder *decoder, struct byte_model *model)
{
    uint16_t target = (uint16_t)locate(decoder, model->total);
    unsigned group = last_at_most(model->before_group, target);
    unsigned byte = group * MODEL_GROUP + last_at_most(model->before_in_group[group],
                                                       target - model->before_group[group]);
    narrow(decoder, sum_before(model, byte), model->counts[byte]);
    learn(model, byte);
    return (uint8_t)byte;
}

static uint32_t get_step(struct arithmetic_decoder *decoder, uint32_t count)
{
    uint32_t value = locate(decoder, count);
    narrow(decoder, value, 1);
    return value;
}

uint32_t arithmetic_get_uniform(struct arithmetic_decoder *decoder, uint32_t count)
{
    unsigned low_nbits = low_nbits_of(count);
    uint32_t value = get_step(decoder, ((count - 1) >> low_nbits) + 1) << low_nbits;
    value |= get_step(decoder, 1u << low_nbits);
    decoder->is_damaged |= value >= count;
    return value < count ? value : 0;
}
