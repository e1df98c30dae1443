/*
 * Ordered pairs to bytes, and back. The paper gives no format. Ours codes the length with an
 * adaptive model and the position with equal odds, so every tie costs the same and hiding is free.
 * Reading needs the lengths of the target and the key document, but not the document.
 */
#ifndef METHODS_PATTERN_PAIRS_H
#define METHODS_PATTERN_PAIRS_H

#include "choice/walk.h"
#include "methods/bwt/arithmetic.h"

struct pair {
    uint32_t position; /* from 1, as in the paper; 0 for a strange element */
    uint32_t length;   /* 1 for a strange element */
    uint8_t strange;
};

struct pair_writer {
    struct arithmetic_encoder encoder;
    struct byte_model lengths;
    struct bytes target;
    size_t document_nbytes;
};

/* Returns the sink that writes a walk's tokens as pairs. It points to `writer`. */
struct token_sink pair_writer_start(struct pair_writer *writer, struct bytes target,
                                    size_t document_nbytes, struct buffer *out);
void pair_writer_finish(struct pair_writer *writer);

struct pair_reader {
    struct arithmetic_decoder decoder;
    struct byte_model lengths;
    size_t document_nbytes, target_nbytes;
    size_t left_nbytes; /* of the target; there is another pair until this is 0 */
};

void pair_reader_start(struct pair_reader *reader, size_t document_nbytes, size_t target_nbytes,
                       struct cursor *in);

/* A pair that it returns lies within both the key document and the target. */
bool pair_get(struct pair_reader *reader, struct pair *pair, struct lzhide_error *err);

/* A token source for the walk. */
bool pair_token_at(void *reader, size_t position, struct token *token);

#endif
