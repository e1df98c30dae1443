#include "choice/coder.h"

#include "base/bits.h"

enum {
    INTERVAL_NBITS = 62
};

static const uint64_t HALF = (uint64_t)1 << (INTERVAL_NBITS - 1);
static const uint64_t QUARTER = (uint64_t)1 << (INTERVAL_NBITS - 2);

/* The next 0 to 63 bits of the queue, the first one highest. */
static uint64_t take(struct coder *coder, unsigned nbits)
{
    struct bit_queue *queue = &coder->queue;
    uint64_t value = queue->bits >> 1 >> (63 - nbits);
    if (nbits > queue->nbits) {
        uint64_t word = coder->labels ? keystream_word(coder->labels) : 0;
        if (coder->message)
            word ^= message_word(coder->message, coder->nwords++);
        nbits -= queue->nbits;
        *queue = (struct bit_queue){reverse_bits(word), 64};
        value |= queue->bits >> (64 - nbits);
    }
    queue->bits <<= nbits;
    queue->nbits -= nbits;
    return value;
}

/* Notes that the choices settle 1 to 56 more bits, and harvests them. */
static void settle(struct coder *coder, uint64_t value, unsigned nbits)
{
    coder->nbits += nbits;
    if (coder->harvest)
        harvest_add(coder->harvest, reverse_bits(value ^ take(coder, nbits)) >> (64 - nbits),
                    nbits);
}

void coder_start(struct coder *coder, enum choice_code code, const struct message *message,
                 struct harvest *harvest, struct keystream *labels)
{
    *coder = (struct coder){code, message, harvest, labels, .range = 2 * HALF};
    if (message && code == CODE_RADIX)
        coder->depth = take(coder, INTERVAL_NBITS);
}

uint64_t coder_point(const struct coder *coder, uint64_t total)
{
    return min_of(coder->depth / (coder->range / total), total - 1);
}

static void settle_undecided(struct coder *coder, unsigned bit)
{
    settle(coder, bit, 1);
    for (; coder->nundecided; coder->nundecided--)
        settle(coder, !bit, 1);
}

void coder_narrow(struct coder *coder, uint64_t start, uint64_t width, uint64_t total)
{
    /* The last outcome takes what rounding leaves over, so that every message picks something. */
    uint64_t unit = coder->range / total;
    coder->low += start * unit;
    coder->depth -= start * unit;
    coder->range = start + width == total ? coder->range - start * unit : width * unit;

    for (;; coder->low *= 2, coder->range *= 2) {
        uint64_t high = coder->low + coder->range;
        if (high <= HALF || coder->low >= HALF) {
            settle_undecided(coder, coder->low >= HALF);
            coder->low %= HALF;
        } else if (coder->low >= QUARTER && high <= HALF + QUARTER) {
            coder->nundecided++;
            coder->low -= QUARTER;
        } else {
            return;
        }
        if (coder->message)
            coder->depth = 2 * coder->depth + take(coder, 1);
    }
}

/* In the tree of 2^k + r leaves, the first 2r have k + 1 bits and the rest k. */
static uint64_t nsplit_leaves(const struct coder *coder, uint64_t count)
{
    return coder->code == CODE_TREE ? low_bits(count, floor_log2(count)) : 0;
}

uint64_t coder_choose(struct coder *coder, uint64_t count)
{
    if (coder->code == CODE_RADIX) {
        uint64_t leaf = coder_point(coder, count);
        coder_narrow(coder, leaf, 1, count);
        return leaf;
    }
    unsigned k = floor_log2(count);
    uint64_t r = nsplit_leaves(coder, count), path = take(coder, k);
    bool is_deep = path < r;
    coder->nbits += k + is_deep;
    return path + (is_deep ? path : r) + take(coder, is_deep);
}

bool coder_recover(struct coder *coder, uint64_t count, uint64_t leaf)
{
    if (coder->code == CODE_RADIX) {
        coder_narrow(coder, leaf, 1, count);
        return true;
    }
    unsigned k = floor_log2(count);
    uint64_t r = nsplit_leaves(coder, count);
    if (leaf >= ((uint64_t)1 << k) + r)
        return false;
    bool is_deep = leaf < 2 * r;
    settle(coder, is_deep ? leaf : leaf - r, k + is_deep);
    return true;
}
