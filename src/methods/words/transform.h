/*
 * A word transform replaces the dictionary's words by codes, in front of the BWT pipeline. All
 * that `star` and `idbe` share is here: where the dictionary comes from, and their stream.
 *
 * With `dict=` the stream holds only the dictionary's identifier, and its size is counted nowhere.
 * Without it the stream carries the text's own dictionary, and `dictionary_nbytes` in the report
 * is the part of the stream that this takes.
 */
#ifndef METHODS_WORDS_TRANSFORM_H
#define METHODS_WORDS_TRANSFORM_H

#include "methods/bwt/pipeline.h"
#include "methods/words/dictionary.h"

/* No transform makes a text longer than this many times: a word of 2 letters may take 6 bytes. */
enum {
    MAX_EXPANSION = 3
};

struct word_transform {
    /* Appends the coded text. */
    bool (*forward)(const struct dictionary *dictionary, struct bytes text, struct buffer *coded,
                    struct lzhide_error *err);
    /* Takes any bytes, and fills the empty buffer `text` with no more than `max_nbytes`. */
    bool (*inverse)(const struct dictionary *dictionary, struct bytes coded, size_t max_nbytes,
                    struct buffer *text, struct lzhide_error *err);
};

extern const struct word_transform star_transform, idbe_transform;

/* IDBE's code for a rank, with the byte that announces it. The first returns the code's end. */
uint8_t *idbe_put_code(uint8_t *to, uint32_t rank);
bool idbe_take_code(struct cursor *in, uint32_t nwords, uint32_t *rank, struct lzhide_error *err);

#define DICT_PARAM                                                                                 \
    {                                                                                              \
        "dict", PARAM_PATH, NULL,                                                                  \
            "a dictionary from 'lzhide dict build'; without one, the text's own is stored"         \
    }

/* A method's `encode`, `decode` and `inspect`. */
bool words_encode(const struct word_transform *transform, const struct encode_job *job,
                  struct buffer *out, struct encode_report *report, struct lzhide_error *err);
bool words_decode(const struct word_transform *transform, const struct decode_job *job,
                  struct buffer *text, struct lzhide_error *err);
bool words_inspect(const struct decode_job *job, const struct printer *printer,
                   struct lzhide_error *err);

/* For an inverse: appends a piece of the text, unless the text would pass `max_nbytes`. */
bool words_append(struct buffer *text, struct bytes piece, size_t max_nbytes,
                  struct lzhide_error *err);

#endif
