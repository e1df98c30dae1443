/* The sliding-window index, with portable and with vector code, against trying every offset. */
#include "match/kernels.h"
#include "match/window.h"
#include "support/parses.h"

static const unsigned SLACKS[] = {0, 0, 1, 2, 4, 9, 99, 254, 257};

/* The offsets that match for MIN_MATCH bytes or more, nearest first. */
struct twin {
    struct token matches[WINDOW_NBYTES];
    size_t count;
    unsigned len_max;
};

static void twin_search(struct twin *twin, struct bytes text, size_t position)
{
    twin->count = twin->len_max = 0;
    for (uint32_t offset = 1; offset <= min_of(position, WINDOW_NBYTES); offset++) {
        uint32_t length = match_length(text, position, offset, MAX_MATCH);
        if (length >= MIN_MATCH) {
            twin->matches[twin->count++] = (struct token){offset, length};
            twin->len_max = (unsigned)max_of(twin->len_max, length);
        }
    }
}

static void check_counts(const struct matches *matches, const struct twin *twin)
{
    uint32_t noffsets_at[MAX_MATCH + 2] = {0}, noffsets = 0, npairs = 0;
    for (size_t i = 0; i < twin->count; i++)
        noffsets_at[twin->matches[i].length]++;
    assert_int_equal(matches_npairs(matches, MAX_MATCH + 2), 0);
    for (unsigned length = MAX_MATCH + 1; length >= matches->min_length; length--) {
        noffsets += noffsets_at[length];
        npairs += noffsets;
        require(matches_noffsets(matches, length) == noffsets);
        require(matches_npairs(matches, length) == npairs);
    }
}

/* Each question takes up to linear time, so of a long list only the ends and a sample are asked. */
static void check_order(const struct matches *matches, const struct twin *twin, unsigned shortest,
                        unsigned longest, struct rng *rng)
{
    uint32_t nnearer = 0, index;
    for (size_t i = 0; i < twin->count; i++) {
        struct token match = twin->matches[i];
        bool is_among = match.length >= shortest && match.length <= longest;
        if ((is_among && nnearer < 3) || i + 3 > twin->count || rng_below(rng, twin->count) < 16) {
            require(matches_index_of(matches, shortest, longest, match.offset, &index) == is_among);
            require(!is_among || index == nnearer);
            require(!is_among || matches_nth(matches, shortest, longest, nnearer) == match.offset);
            bool is_before_gap =
                i + 1 == twin->count || twin->matches[i + 1].offset > match.offset + 1;
            require(!is_before_gap ||
                    !matches_index_of(matches, shortest, longest, match.offset + 1, &index));
        }
        nnearer += is_among;
    }
}

static void check_answers(const struct matches *matches, const struct twin *twin, struct rng *rng)
{
    assert_int_equal(matches->len_max, twin->len_max);
    check_counts(matches, twin);
    if (twin->len_max == 0)
        return;
    unsigned least = matches->min_length, spread = twin->len_max - least;
    const unsigned lengths[] = {least, least + (unsigned)rng_below(rng, spread + 1), twin->len_max};
    for (size_t i = spread ? 0 : 2; i < COUNT_OF(lengths); i++) {
        check_order(matches, twin, lengths[i], lengths[i], rng);
        check_order(matches, twin, lengths[i], MAX_MATCH, rng);
    }
}

/* The same text in two windows: one with portable code, and one with the best that the CPU has. */
struct trial {
    struct bytes text;
    struct cover cover;
    struct window *windows[2];
    struct rng rng;
};

static void trial_start(struct trial *trial, const struct buffer *text)
{
    *trial =
        (struct trial){buffer_bytes(text), cover_of(buffer_bytes(text)), .rng = {text->nbytes}};
    for (size_t i = 0; i < COUNT_OF(trial->windows); i++) {
        use_portable_code(i == 0);
        require(i > 0 || !avx2_kernels());
        trial->windows[i] = window_new(&trial->cover);
        require(trial->windows[i]);
    }
}

static void trial_end(struct trial *trial, struct buffer *text)
{
    for (size_t i = 0; i < COUNT_OF(trial->windows); i++)
        window_free(trial->windows[i]);
    buffer_free(text);
}

/* Returns the length of the longest match. */
static unsigned check_position(struct trial *trial, size_t position)
{
    static struct twin twin;
    struct matches *found[COUNT_OF(trial->windows)];
    unsigned slack = SLACKS[rng_below(&trial->rng, COUNT_OF(SLACKS))];
    twin_search(&twin, trial->text, position);
    for (size_t i = 0; i < COUNT_OF(found); i++) {
        found[i] = window_search(trial->windows[i], position, slack);
        require(found[i]);
        assert_int_equal(found[i]->min_length, max_of(excess_of(twin.len_max, slack), MIN_MATCH));
        check_answers(found[i], &twin, &trial->rng);
    }
    if (twin.count == 0)
        return 0;

    /* A limit at a match, just before it, or just after it. */
    uint32_t max_offset = twin.matches[rng_below(&trial->rng, twin.count)].offset - 1 +
                          (uint32_t)rng_below(&trial->rng, 3);
    while (twin.count && twin.matches[twin.count - 1].offset > max_offset)
        twin.count--;
    for (size_t i = 0; i < COUNT_OF(found); i++) {
        matches_limit(found[i], max_offset);
        check_answers(found[i], &twin, &trial->rng);
    }
    return twin.len_max;
}

static void every_position_of_short_texts(void **state)
{
    (void)state;
    static const size_t SIZES[] = {1, 3, 4, 9, 262, 900};
    for (size_t i = 0; i < NTEXT_KINDS * COUNT_OF(SIZES); i++) {
        struct buffer text = make_text(i % NTEXT_KINDS, SIZES[i / NTEXT_KINDS], i);
        struct trial trial;
        trial_start(&trial, &text);
        for (size_t position = 0; position < text.nbytes; position++)
            check_position(&trial, position);
        trial_end(&trial, &text);
    }
}

/* Runs of a few bytes, from too short to match to longer than any match. */
static struct buffer make_runs(size_t nbytes, size_t longest_run)
{
    struct rng rng = {longest_run};
    struct buffer text = make_text(TEXT_ONE_BYTE, nbytes, 0);
    for (size_t at = 0, length; at < nbytes; at += length) {
        length = min_of(nbytes - at, 1 + rng_below(&rng, 1 + rng_below(&rng, longest_run)));
        memset(text.data + at, (int)(rng_below(&rng, 3) * 0x7f), length);
    }
    return text;
}

/* Closely where a window's length has passed and at the end, and here and there between. */
static void check_long_text(struct buffer text)
{
    struct trial trial;
    trial_start(&trial, &text);
    for (size_t at = 0; at < text.nbytes;) {
        check_position(&trial, at);
        size_t to_edge = min_of(WINDOW_NBYTES - at % WINDOW_NBYTES, text.nbytes - at);
        bool is_at_edge = to_edge <= 2 || at % WINDOW_NBYTES == 0;
        at += is_at_edge ? 1 : min_of(1 + rng_below(&trial.rng, 5000), to_edge - to_edge / 8 - 1);
    }
    trial_end(&trial, &text);
}

static void texts_of_many_windows(void **state)
{
    (void)state;
    for (enum text_kind kind = 0; kind < NTEXT_KINDS; kind++)
        check_long_text(make_text(kind, 8 * WINDOW_NBYTES + 100 * kind, kind));
    for (size_t longest_run = 8; longest_run < 100000; longest_run *= 8)
        check_long_text(make_runs(5 * WINDOW_NBYTES, longest_run));
}

static void the_window_ends_at_32768(void **state)
{
    (void)state;
    for (size_t period = WINDOW_NBYTES - 1; period <= WINDOW_NBYTES + 1; period++) {
        struct buffer text = make_text(TEXT_RANDOM, 10 * period, 1);
        for (size_t at = period; at < text.nbytes; at++)
            text.data[at] = text.data[at - period];
        struct trial trial;
        trial_start(&trial, &text);
        for (size_t at = period; at < text.nbytes; at += period)
            assert_int_equal(check_position(&trial, at) == MAX_MATCH, period <= WINDOW_NBYTES);
        trial_end(&trial, &text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_position_of_short_texts),
        cmocka_unit_test(texts_of_many_windows),
        cmocka_unit_test(the_window_ends_at_32768),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
