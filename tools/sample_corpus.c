/*
 * Writes the sample corpus: five small seeded files of different kinds, which stand in for the
 * papers' files when those are out of reach. Usage: sample-corpus FOLDER
 */
#include <stdio.h>

#include "base/ints.h"
#include "base/output.h"
#include "base/rng.h"

#define PICK(rng, words) (words)[skewed(rng, COUNT_OF(words))]

/* Small numbers come up most, as common words do. */
static size_t skewed(struct rng *rng, size_t bound)
{
    return rng_below(rng, 1 + rng_below(rng, bound));
}

static const char *const NOUNS[] = {
    "river",  "house",   "letter", "morning", "road",    "garden",  "window", "market",
    "bridge", "story",   "winter", "harbour", "teacher", "village", "lamp",   "question",
    "field",  "journey", "clock",  "sailor",  "orchard", "mill",    "ledger", "neighbour"};
static const char *const ADJECTIVES[] = {"old",     "quiet", "long",    "narrow", "bright",
                                         "distant", "empty", "careful", "heavy",  "familiar"};
static const char *const VERBS[] = {"found",   "crossed", "watched",  "remembered", "followed",
                                    "reached", "left",    "answered", "described",  "passed"};
static const char *const LINKS[] = {"of", "near", "in", "beyond", "with", "under", "before"};
static const char *const JOINS[] = {"and", "but", "while", "because", "although", "until"};

/* Breaks lines before column 72. */
static void put_word(struct buffer *out, size_t *line_start, const char *word)
{
    if (out->nbytes - *line_start + strlen(word) > 70) {
        buffer_put_byte(out, '\n');
        *line_start = out->nbytes;
    }
    buffer_printf(out, "%s%s", out->nbytes > *line_start ? " " : "", word);
}

static void put_thing(struct rng *rng, struct buffer *out, size_t *line_start, const char *article)
{
    put_word(out, line_start, article);
    if (rng_below(rng, 2))
        put_word(out, line_start, PICK(rng, ADJECTIVES));
    put_word(out, line_start, PICK(rng, NOUNS));
    if (rng_below(rng, 4) == 0) {
        put_word(out, line_start, PICK(rng, LINKS));
        put_thing(rng, out, line_start, "the");
    }
}

static void make_prose(struct rng *rng, struct buffer *out)
{
    size_t line_start = 0;
    const char *article = "The";
    while (out->nbytes < 48000 && !out->out_of_memory) {
        put_thing(rng, out, &line_start, article);
        put_word(out, &line_start, PICK(rng, VERBS));
        put_thing(rng, out, &line_start, rng_below(rng, 3) ? "the" : "that");
        bool goes_on = rng_below(rng, 3) == 0;
        buffer_put_byte(out, goes_on ? ',' : '.');
        article = goes_on ? "the" : "The";
        if (goes_on) {
            put_word(out, &line_start, PICK(rng, JOINS));
        } else if (rng_below(rng, 7) == 0) {
            buffer_printf(out, "\n\n");
            line_start = out->nbytes;
        }
    }
    buffer_put_byte(out, '\n');
}

static void put_statement(struct rng *rng, struct buffer *out, int indent)
{
    static const char *const NAMES[] = {"count", "total", "next", "limit", "width", "flags"};
    static const char *const OPERATORS[] = {"+", "-", "*", "&", ">>"};
    const char *a = PICK(rng, NAMES), *b = PICK(rng, NAMES), *noun = PICK(rng, NOUNS);
    unsigned number = (unsigned)skewed(rng, 64);
    uint64_t form = rng_below(rng, indent < 12 ? 5 : 3);
    buffer_printf(out, "%*s", indent, "");
    if (form < 2) {
        buffer_printf(out, "self->%s = %s %s %u;\n", a, b, PICK(rng, OPERATORS), number);
    } else if (form == 2) {
        buffer_printf(out, "%s += update_%s(self, %s);\n", a, noun, b);
    } else {
        if (form == 3)
            buffer_printf(out, "if (self->%s > %u) {\n", a, number);
        else
            buffer_printf(out, "for (int i = 0; i < %s; i++) {\n", a);
        for (uint64_t n = 1 + rng_below(rng, 3); n > 0; n--)
            put_statement(rng, out, indent + 4);
        buffer_printf(out, "%*s}\n", indent, "");
    }
}

static void make_source(struct rng *rng, struct buffer *out)
{
    while (out->nbytes < 32000 && !out->out_of_memory) {
        const char *noun = PICK(rng, NOUNS), *state = PICK(rng, ADJECTIVES);
        buffer_printf(out, "/* Whether the %s is %s. */\n", noun, state);
        buffer_printf(out, "static int %s_is_%s(struct %s *self)\n{\n", noun, state, noun);
        for (uint64_t n = 2 + rng_below(rng, 4); n > 0; n--)
            put_statement(rng, out, 4);
        buffer_printf(out, "    return total != 0;\n}\n\n");
    }
}

/* Rich in A and T, with repeats that have mutated. */
static void make_dna(struct rng *rng, struct buffer *out)
{
    while (out->nbytes < 32000 && !out->out_of_memory) {
        bool repeats = out->nbytes > 1000 && rng_below(rng, 5) == 0;
        size_t from = repeats ? rng_below(rng, out->nbytes) : 0;
        for (uint64_t n = 20 + rng_below(rng, 100); n > 0 && !out->out_of_memory; n--, from++)
            buffer_put_byte(out, repeats && rng_below(rng, 30) ? out->data[from]
                                                               : "AAAATTTTCG"[rng_below(rng, 10)]);
    }
}

/* Rings on a white page, one bit to a pixel. */
static void make_bitmap(struct rng *rng, struct buffer *out)
{
    const int width = 640, height = 480;
    buffer_printf(out, "P4\n%d %d\n", width, height);
    uint8_t *pixels = buffer_extend(out, width / 8 * height);
    if (!pixels)
        return;
    memset(pixels, 0, width / 8 * height);
    for (int ring = 0; ring < 40; ring++) {
        int x0 = (int)rng_below(rng, width), y0 = (int)rng_below(rng, height);
        int outer = 6 + (int)skewed(rng, 90), inner = outer - 2 - (int)rng_below(rng, 5);
        for (int at = 0; at < width * height; at++) {
            int x = at % width - x0, y = at / width - y0;
            if (x * x + y * y <= outer * outer && x * x + y * y >= inner * inner)
                pixels[at / 8] |= 0x80 >> at % 8;
        }
    }
}

/* A log of readings: a serial number, a time, a place, a kind and a value that drifts. */
static void make_records(struct rng *rng, struct buffer *out)
{
    uint64_t time = 1000000, value = 30000;
    for (uint64_t serial = 0; serial < 1500; serial++) {
        time += skewed(rng, 300);
        value += rng_below(rng, 41) - 20;
        buffer_put_le(out, serial, 4);
        buffer_put_le(out, time, 4);
        buffer_printf(out, "%-10s", PICK(rng, NOUNS));
        buffer_put_le(out, skewed(rng, 6), 2);
        buffer_put_le(out, value, 4);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*make)(struct rng *rng, struct buffer *out);
    } FILES[] = {{"prose", make_prose},
                 {"source", make_source},
                 {"dna", make_dna},
                 {"bitmap", make_bitmap},
                 {"records", make_records}};
    struct lzhide_error err;
    bool ok = argc == 2 || fail(&err, LZHIDE_BAD_ARGUMENT, "usage: sample-corpus FOLDER");
    for (size_t i = 0; ok && i < COUNT_OF(FILES); i++) {
        struct buffer path = {0}, contents = {0};
        buffer_printf(&path, "%s/%s", argv[1], FILES[i].name);
        FILES[i].make(&(struct rng){i}, &contents);
        ok = buffer_ok(&path, &err) && buffer_ok(&contents, &err) &&
             output_write(buffer_string(&path), buffer_bytes(&contents), &err);
        buffer_free(&path);
        buffer_free(&contents);
    }
    if (!ok)
        fprintf(stderr, "sample-corpus: %s\n", err.message);
    return ok ? 0 : 2;
}
