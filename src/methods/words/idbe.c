/*
 * `idbe`: Intelligent Dictionary Based Encoding, sections 2.1 and 2.2 of Govindan and Shajee
 * Mohan. A word becomes a byte that gives its code's length, then the code, which also stands for
 * the space after the word.
 */
#include "base/ints.h"
#include "methods/bwt/damage.h"
#include "methods/words/transform.h"

enum {
    FIRST_DIGIT = 33,
    LAST_DIGIT = 250,
    NDIGITS = LAST_DIGIT - FIRST_DIGIT + 1,
    MAX_CODE_NBYTES = 4, /* LAST_DIGIT + n announces a code of n digits */
    NO_SPACE = 255
};

/* The ranks before the first code of each length. No dictionary outgrows four digits. */
static const uint32_t FIRST_RANK[MAX_CODE_NBYTES + 1] = {0, 0, NDIGITS, (NDIGITS + 1) * NDIGITS,
                                                         ((NDIGITS + 1) * NDIGITS + 1) * NDIGITS};

uint8_t *idbe_put_code(uint8_t *to, uint32_t rank)
{
    unsigned ndigits = 1;
    while (ndigits < MAX_CODE_NBYTES && rank >= FIRST_RANK[ndigits + 1])
        ndigits++;
    to[0] = (uint8_t)(LAST_DIGIT + ndigits);
    for (uint32_t i = ndigits, value = rank - FIRST_RANK[ndigits]; i > 0; i--, value /= NDIGITS)
        to[i] = (uint8_t)(FIRST_DIGIT + value % NDIGITS);
    return to + 1 + ndigits;
}

/* Codes the word, or the one byte, at `at`. Returns where the next starts. */
static size_t put_token(const struct dictionary *dictionary, struct bytes text, size_t at,
                        uint8_t **to)
{
    struct bytes word = letters_at(text, at);
    if (word.nbytes < MIN_WORD_NBYTES) {
        *(*to)++ = text.data[at];
        if (text.data[at] > LAST_DIGIT)
            *(*to)++ = text.data[at];
        return at + 1;
    }
    at += word.nbytes;
    uint32_t rank = dictionary_find(dictionary, word);
    if (rank == NOT_A_WORD) {
        memcpy(*to, word.data, word.nbytes);
        *to += word.nbytes;
        return at;
    }
    *to = idbe_put_code(*to, rank);
    if (at < text.nbytes && text.data[at] == ' ')
        return at + 1;
    *(*to)++ = NO_SPACE;
    return at;
}

static bool forward(const struct dictionary *dictionary, struct bytes text, struct buffer *coded,
                    struct lzhide_error *err)
{
    uint8_t *start = buffer_reserve(coded, text.nbytes * MAX_EXPANSION), *to = start;
    if (!start)
        return fail_memory(err);
    for (size_t at = 0; at < text.nbytes;)
        at = put_token(dictionary, text, at, &to);
    coded->nbytes += (size_t)(to - start);
    return true;
}

bool idbe_take_code(struct cursor *in, uint32_t nwords, uint32_t *rank, struct lzhide_error *err)
{
    uint64_t ndigits = cursor_le(in, 1) - LAST_DIGIT;
    if (ndigits < 1 || ndigits > MAX_CODE_NBYTES)
        return fail_damaged(err, "a marker follows no word");
    struct bytes code = cursor_take(in, ndigits);
    uint64_t value = 0;
    for (size_t i = 0; i < code.nbytes; i++) {
        if (code.data[i] < FIRST_DIGIT || code.data[i] > LAST_DIGIT)
            return fail_damaged(err, "a word's code holds a byte that is no digit");
        value = value * NDIGITS + code.data[i] - FIRST_DIGIT;
    }
    if (in->overrun || FIRST_RANK[ndigits] + value >= nwords)
        return fail_damaged(err, "a word's code is not in the dictionary");
    *rank = (uint32_t)(FIRST_RANK[ndigits] + value);
    return true;
}

/* The text's own 255s come in pairs, so only a run of odd length starts with the marker. */
static bool take_no_space(struct cursor *in)
{
    size_t nbytes = 0;
    while (nbytes < in->rest.nbytes && in->rest.data[nbytes] == NO_SPACE)
        nbytes++;
    cursor_take(in, nbytes % 2);
    return nbytes % 2;
}

/* Decodes what starts with a byte above LAST_DIGIT: that byte doubled, or a code. */
static bool take_marked(const struct dictionary *dictionary, struct cursor *in, size_t max_nbytes,
                        struct buffer *text, struct lzhide_error *err)
{
    if (in->rest.nbytes >= 2 && in->rest.data[0] == in->rest.data[1])
        return words_append(text, (struct bytes){cursor_take(in, 2).data, 1}, max_nbytes, err);
    uint32_t rank;
    return idbe_take_code(in, dictionary->nwords, &rank, err) &&
           words_append(text, dictionary_word(dictionary, rank), max_nbytes, err) &&
           (take_no_space(in) || words_append(text, bytes_of_string(" "), max_nbytes, err));
}

static bool inverse(const struct dictionary *dictionary, struct bytes coded, size_t max_nbytes,
                    struct buffer *text, struct lzhide_error *err)
{
    bool ok = true;
    for (struct cursor in = {coded}; ok && in.rest.nbytes;) {
        size_t nplain = 0;
        while (nplain < in.rest.nbytes && in.rest.data[nplain] <= LAST_DIGIT)
            nplain++;
        ok = nplain ? words_append(text, cursor_take(&in, nplain), max_nbytes, err)
                    : take_marked(dictionary, &in, max_nbytes, text, err);
    }
    return ok;
}

const struct word_transform idbe_transform = {forward, inverse};

static bool encode(const struct encode_job *job, struct buffer *out, struct encode_report *report,
                   struct lzhide_error *err)
{
    return words_encode(&idbe_transform, job, out, report, err);
}

static bool decode(const struct decode_job *job, struct buffer *text, struct lzhide_error *err)
{
    return words_decode(&idbe_transform, job, text, err);
}

const struct method method_idbe = {
    .name = "idbe",
    .help = "words become codes of one to four bytes, then bwt (Govindan and Shajee Mohan)",
    .params = {BLOCK_PARAM, DICT_PARAM},
    .encode = encode,
    .decode = decode,
    .inspect = words_inspect,
};
