/*
 * Choice codes: message bits to a choice, and a choice back to message bits.
 *
 * A coder either embeds, and has a message, or extracts, and has a harvest. With labels, each bit
 * is flipped by the next bit of a key stream; in a prefix tree that is the key labelling the
 * branches.
 */
#ifndef CHOICE_CODER_H
#define CHOICE_CODER_H

#include "choice/keystream.h"
#include "choice/message.h"

enum choice_code {
    CODE_TREE,  /* the papers' prefix tree */
    CODE_FLOOR, /* floor(log2 q) bits, among the first 2^floor(log2 q) leaves */
    CODE_RADIX  /* mixed radix, by arithmetic coding: all log2 q bits */
};

/* The largest total of an arithmetic choice. */
#define CODER_MAX_TOTAL ((uint64_t)1 << 44)

/* Bits waiting to be taken, the next one highest. */
struct bit_queue {
    uint64_t bits;
    unsigned nbits;
};

struct coder {
    enum choice_code code;
    const struct message *message;
    struct harvest *harvest;
    struct keystream *labels; /* may be NULL */
    struct bit_queue queue;   /* of the labelled message, or of the labels alone in extracting */
    uint64_t nwords;          /* that have entered the queue */
    uint64_t nbits;           /* that the choices so far settle */

    /* The choices so far narrow the message to [low, low + range); it lies `depth` above low. */
    uint64_t low, range, depth;
    uint64_t nundecided; /* bits that wait for the interval to leave the middle */
};

/* One of `message` and `harvest` is NULL. The coder borrows all three. */
void coder_start(struct coder *coder, enum choice_code code, const struct message *message,
                 struct harvest *harvest, struct keystream *labels);

/* How many bits of the message an extractor would have by now. */
static inline uint64_t coder_hidden_nbits(const struct coder *coder)
{
    return coder->nbits < coder->message->nbits ? coder->nbits : coder->message->nbits;
}

static inline bool coder_is_done(const struct coder *coder)
{
    return coder->message ? coder->nbits >= coder->message->nbits : harvest_is_done(coder->harvest);
}

/* Picks one of `count` equal leaves, from 2 to 2^32, by the next bits of the message. */
uint64_t coder_choose(struct coder *coder, uint64_t count);

/* Harvests the bits that picked `leaf`. Is false if no bits do. */
bool coder_recover(struct coder *coder, uint64_t count, uint64_t leaf);

/*
 * Unequal odds, for CODE_RADIX. Each outcome owns a stretch of [0, total). In embedding,
 * coder_point() tells where the message falls. Then both sides name the outcome's stretch.
 */
uint64_t coder_point(const struct coder *coder, uint64_t total);
void coder_narrow(struct coder *coder, uint64_t start, uint64_t width, uint64_t total);

#endif
