/* The whole-history index and what it is built on, against plain loops. */
#include <stdlib.h>

#include "match/history.h"
#include "support/parses.h"

/* The brute-force twins rely on it too. */
static void common_prefix_stops_at_a_difference_or_the_limit(void **state)
{
    (void)state;
    for (size_t limit = 0; limit <= 40; limit++) {
        for (size_t changed = 0; changed <= limit; changed++) {
            struct buffer a = make_text(TEXT_RANDOM, limit, 1),
                          b = make_text(TEXT_RANDOM, limit, 1);
            if (changed < limit)
                b.data[changed] ^= 1 << changed % 8;
            assert_int_equal(common_prefix(a.data, b.data, limit), changed);
            buffer_free(&a);
            buffer_free(&b);
        }
    }
}

static void check_set(const struct rank_set *set, const bool *is_member, size_t bound)
{
    size_t nbelow = 0;
    for (size_t number = 0; number < bound; number++) {
        require(rank_set_below(set, number) == nbelow);
        if (is_member[number])
            require(rank_set_select(set, nbelow++) == number);
    }
    assert_int_equal(rank_set_below(set, bound), nbelow);
    assert_int_equal(set->count, nbelow);
}

static void rank_set_equals_an_array_of_flags(void **state)
{
    (void)state;
    static const size_t BOUNDS[] = {0,   1,   2,    63,   64,   65,   127,  128,
                                    511, 512, 1000, 4095, 4096, 4097, 70000};
    struct lzhide_error err;
    struct rng rng = {1};
    for (size_t i = 0; i < COUNT_OF(BOUNDS); i++) {
        size_t bound = BOUNDS[i];
        bool *is_member = calloc(bound + 1, sizeof *is_member);
        require(is_member);
        struct rank_set set;
        assert_ok(rank_set_init(&set, bound, &err));
        check_set(&set, is_member, bound);
        /* From nearly empty to full, and back. */
        static const unsigned PERCENTS[] = {1, 50, 99, 100, 50, 1, 0, 70};
        for (size_t round = 0; round < COUNT_OF(PERCENTS); round++) {
            for (size_t number = 0; number < bound; number++) {
                bool is_wanted = rng_below(&rng, 100) < PERCENTS[round];
                if (is_wanted != is_member[number])
                    (is_wanted ? rank_set_add : rank_set_remove)(&set, number);
                is_member[number] = is_wanted;
            }
            check_set(&set, is_member, bound);
        }
        rank_set_clear(&set);
        check_set(&set, memset(is_member, 0, bound), bound);
        rank_set_free(&set);
        free(is_member);
    }
}

static bool suffix_sorts_before(struct bytes text, size_t a, size_t b)
{
    int order = memcmp(text.data + a, text.data + b, text.nbytes - max_of(a, b));
    return order ? order < 0 : a > b;
}

static void check_match(struct history *history, struct bytes text, size_t position, size_t limit)
{
    struct history_match match = history_find(history, position, limit);
    size_t longest = 0, count = 0;
    for (size_t earlier = 0, index; earlier < position; earlier++) {
        size_t length = match_length(text, position, position - earlier, limit);
        bool is_copy = length && length == match.length;
        require(history_index_of(history, &match, earlier, &index) == is_copy);
        require(!is_copy || history_nth(history, &match, index) == earlier);
        longest = max_of(longest, length);
        count += is_copy;
    }
    assert_int_equal(match.length, longest);
    assert_int_equal(match.count, count);
    for (size_t i = 1; i < count; i++)
        require(suffix_sorts_before(text, history_nth(history, &match, i - 1),
                                    history_nth(history, &match, i)));
}

static void history_equals_a_plain_search(void **state)
{
    (void)state;
    static const size_t SIZES[] = {0, 1, 2, 65, 700, 5000};
    struct lzhide_error err;
    struct rng rng = {2};
    for (size_t trial = 0; trial < NTEXT_KINDS * COUNT_OF(SIZES); trial++) {
        size_t nbytes = SIZES[trial / NTEXT_KINDS];
        struct buffer text = make_text(trial % NTEXT_KINDS, nbytes, trial);
        struct history history;
        assert_ok(history_init(&history, buffer_bytes(&text), &err));
        for (int pass = 0; pass < 2; pass++) {
            for (size_t at = 0; at < nbytes; at += 1 + rng_below(&rng, 1 + nbytes / 30)) {
                size_t left = nbytes - at;
                check_match(&history, buffer_bytes(&text), at, left - rng_below(&rng, 2));
                check_match(&history, buffer_bytes(&text), at, min_of(left, rng_below(&rng, 6)));
            }
            history_rewind(&history);
        }
        history_free(&history);
        buffer_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(common_prefix_stops_at_a_difference_or_the_limit),
        cmocka_unit_test(rank_set_equals_an_array_of_flags),
        cmocka_unit_test(history_equals_a_plain_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
