/*
 * The key documents of a `pattern` stream, and the cascade of the paper's second remark.
 *
 * The text is at level 0 and `doc` at level 1. With `doc2`, and then `doc3`, each document but the
 * last travels in the stream as pairs into the next, so that any one of them opens the stream.
 * The stream holds a header that names them all, their pairs from the highest level down, and then
 * the text's pairs.
 */
#ifndef METHODS_PATTERN_CASCADE_H
#define METHODS_PATTERN_CASCADE_H

#include "methods/method.h"
#include "methods/pattern/pairs.h"

enum {
    MAX_DOCUMENTS = 3
};

/* Starts as {0}. Call cascade_free() even after a failure. */
struct cascade {
    size_t ndocuments;
    struct level {
        uint32_t identifier;
        size_t nbytes;
        struct buffer contents; /* stays empty for the text, and for a document not needed */
    } levels[1 + MAX_DOCUMENTS];
};

void cascade_free(struct cascade *cascade);

static inline struct bytes cascade_document(const struct cascade *cascade, size_t level)
{
    return buffer_bytes(&cascade->levels[level].contents);
}

/* Reads the spec's documents, and appends all of the stream that precedes the text's pairs. */
bool cascade_write(const struct spec *spec, struct cascade *cascade, struct buffer *out,
                   struct encode_report *report, struct lzhide_error *err);

bool cascade_read_header(struct cursor *in, size_t text_nbytes, struct cascade *cascade,
                         struct lzhide_error *err);

/* After the header: gets level 1 from the spec's documents, and moves on to the text's pairs. */
bool cascade_open(const struct spec *spec, struct cursor *in, struct cascade *cascade,
                  struct lzhide_error *err);

/* Starts on the pairs of one level, which must be next in the stream. */
void cascade_start_reader(const struct cascade *cascade, size_t level, struct cursor *in,
                          struct pair_reader *reader);

/* Reads those pairs and appends what they stand for. With `target` NULL it only skips them. */
bool cascade_expand(const struct cascade *cascade, size_t level, struct cursor *in,
                    struct buffer *target, struct lzhide_error *err);

#endif
