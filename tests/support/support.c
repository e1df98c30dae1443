#include "support/support.h"

#include <stdlib.h>

void stop_test(const char *file, int line, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vprint_error(format, args);
    va_end(args);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_fails(bool ok, const struct lzhide_error *err, const char *words, const char *call,
                 const char *file, int line)
{
    if (ok)
        stop_test(file, line, "%s succeeded", call);
    if (!strstr(err->message, words))
        stop_test(file, line, "%s: no '%s' in '%s'", call, words, err->message);
}

static void fill_prose(uint8_t *text, size_t nbytes, struct rng *rng)
{
    static const char *const WORDS[] = {
        "the ",    "of ",     "and ",    "a ",       "match ", "window ",  "phrase ", "each ",
        "hides ",  "copy ",   "choice ", "earlier ", "text, ", "block.\n", "Reader ", "offset ",
        "under ",  "longer ", "keyed ",  "pointer ", "same ",  "between ", "finds ",  "quickly ",
        "value; ", "jumps ",  "zero ",   "message ", "code ",  "writer ",  "gives ",  "plain "};
    for (size_t at = 0; at < nbytes;) {
        const char *word = WORDS[rng_below(rng, 1 + rng_below(rng, COUNT_OF(WORDS)))];
        while (*word && at < nbytes)
            text[at++] = (uint8_t)*word++;
    }
}

static void fill(enum text_kind kind, uint8_t *text, size_t nbytes, struct rng *rng)
{
    if (kind == TEXT_PROSE) {
        fill_prose(text, nbytes, rng);
        return;
    }
    size_t period = 2 + rng_below(rng, 9);
    for (size_t at = 0; at < nbytes; at++) {
        uint64_t random = rng_next(rng);
        text[at] = kind == TEXT_ONE_BYTE      ? 'a'
                   : kind == TEXT_PERIODIC    ? 'a' + at % period
                   : kind == TEXT_TWO_LETTERS ? 'a' + random % 2
                   : kind == TEXT_SPARSE      ? (random % 61 ? 0 : random >> 62)
                                              : (uint8_t)random;
    }
}

static void fill_mixed(uint8_t *text, size_t nbytes, struct rng *rng)
{
    for (size_t at = 0, length; at < nbytes; at += length) {
        length = min_of(nbytes - at, 1 + rng_below(rng, 1 + rng_below(rng, 900)));
        enum text_kind kind = (enum text_kind)rng_below(rng, NTEXT_KINDS);
        if (kind == TEXT_MIXED && at)
            for (size_t i = 0, from = rng_below(rng, at); i < length; i++)
                text[at + i] = text[from + i];
        else
            fill(kind, text + at, length, rng);
    }
}

struct buffer make_text(enum text_kind kind, size_t nbytes, uint64_t seed)
{
    struct rng rng = {seed};
    struct buffer text = {malloc(nbytes ? nbytes : 1), nbytes, nbytes};
    require(text.data);
    if (kind == TEXT_MIXED)
        fill_mixed(text.data, nbytes, &rng);
    else
        fill(kind, text.data, nbytes, &rng);
    return text;
}

struct spec make_spec(const char *typed)
{
    struct lzhide_error err;
    struct spec spec;
    assert_ok(spec_parse(typed, &spec, &err));
    return spec;
}
