/* For the tests of LZ parses: matches by brute force, and the tokens of a DEFLATE stream. */
#ifndef TESTS_SUPPORT_PARSES_H
#define TESTS_SUPPORT_PARSES_H

#include "base/token.h"
#include "support/support.h"

/* How much of the text at `position`, up to `limit` bytes, also stands `offset` bytes back. */
static inline uint32_t match_length(struct bytes text, size_t position, size_t offset, size_t limit)
{
    return (uint32_t)common_prefix(text.data + position - offset, text.data + position,
                                   min_of(limit, text.nbytes - position));
}

/* A buffer as a list of tokens. */
static inline void tokens_add(struct buffer *tokens, struct token token)
{
    buffer_append(tokens, &token, sizeof token);
}

static inline size_t tokens_count(const struct buffer *tokens)
{
    return tokens->nbytes / sizeof(struct token);
}

static inline struct token tokens_at(const struct buffer *tokens, size_t index)
{
    require(index < tokens_count(tokens));
    return ((const struct token *)tokens->data)[index];
}

/* The caller frees what these return. The first fails the test if the stream is not valid. */
struct buffer deflate_tokens(struct bytes stream);

/* A method's bare stream. A message needs no key: it gets that of seed 1. */
struct buffer encode_stream(const struct spec *spec, struct bytes text,
                            const struct message *message, struct encode_report *report);

/* zlib's verdict on one stream at the start of `input`, with its text and how much it read. */
bool inflate_with_zlib(struct bytes input, int window_bits, struct buffer *text,
                       size_t *used_nbytes);

/* Frees both. */
#define assert_same_and_free(a, b) check_same_and_free(a, b, #a " and " #b, __FILE__, __LINE__)
void check_same_and_free(struct buffer a, struct buffer b, const char *what, const char *file,
                         int line);

/* Turns the vector code off or on, for what is opened from now on. */
void use_portable_code(bool is_portable);

#endif
