/* Sealed fragments: what was sealed comes back, and nothing else opens. */
#include "seal/fragments.h"
#include "support/support.h"

enum {
    HEADER_NBYTES = 21,
    FRAGMENT_OVERHEAD = 7 + 16
};

static struct buffer seal(enum text_kind kind, size_t nbytes)
{
    struct lzhide_error err;
    struct secret key = secret_of_seed(1);
    struct buffer plain = make_text(kind, nbytes, 1), sealed = {0}, opened = {0};
    assert_ok(fragments_seal(&key, buffer_bytes(&plain), &sealed, &err));
    assert_ok(fragments_open(&key, buffer_bytes(&sealed), &opened, &err));
    assert_true(bytes_equal(buffer_bytes(&opened), buffer_bytes(&plain)));
    buffer_free(&plain);
    buffer_free(&opened);
    return sealed;
}

static enum lzhide_result refusal(struct bytes sealed, uint64_t key_seed, const char *words)
{
    struct lzhide_error err;
    struct secret key = secret_of_seed(key_seed);
    struct buffer opened = {0};
    assert_fails(fragments_open(&key, sealed, &opened, &err), words);
    assert_null(opened.data);
    return err.result;
}

static void fragments_hold_16_kib_and_shrink_if_they_can(void **state)
{
    (void)state;
    static const size_t CASES[][2] = {{0, 1}, {1, 1}, {16384, 1}, {16385, 2}, {49152, 3}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        struct buffer sealed = seal(TEXT_RANDOM, CASES[i][0]);
        assert_int_equal(sealed.nbytes,
                         HEADER_NBYTES + CASES[i][0] + CASES[i][1] * FRAGMENT_OVERHEAD);
        buffer_free(&sealed);
    }
    struct buffer sealed = seal(TEXT_PROSE, 40000);
    assert_true(sealed.nbytes < 20000);
    buffer_free(&sealed);
}

static void every_changed_bit_and_every_cut_is_refused(void **state)
{
    (void)state;
    struct buffer sealed = seal(TEXT_PERIODIC, 40000);
    assert_int_equal(refusal(buffer_bytes(&sealed), 2, "the key is wrong"), LZHIDE_NOT_AUTHENTIC);
    for (size_t bit = 0; bit < 8 * sealed.nbytes; bit++) {
        sealed.data[bit / 8] ^= 1 << bit % 8;
        /* The first five bytes say what kind of file this is. */
        refusal(buffer_bytes(&sealed), 1, bit < 40 ? "seal" : "changed");
        sealed.data[bit / 8] ^= 1 << bit % 8;
    }
    for (size_t nbytes = 4; nbytes < sealed.nbytes; nbytes++)
        refusal((struct bytes){sealed.data, nbytes}, 1, "cut short");
    buffer_free(&sealed);
}

/* In `order`, digits pick our file's fragments and letters those of its twin. */
static void rearranged_fragments_are_refused(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"", "fragment 1 is missing"},      {"23", "fragment 1 is missing"},
        {"13", "fragment 2 is missing"},    {"12", "fragment 3 is missing"},
        {"1223", "fragment 2 is repeated"}, {"1233", "follow the last fragment"},
        {"213", "missing or out of order"}, {"132", "missing or out of order"},
        {"1b3", "fragment 2 was changed"},  {"abc", "fragment 1 was changed"}};
    const size_t nbytes = FRAGMENT_NBYTES + FRAGMENT_OVERHEAD;
    struct buffer ours = seal(TEXT_RANDOM, 3 * FRAGMENT_NBYTES);
    struct buffer twin = seal(TEXT_RANDOM, 3 * FRAGMENT_NBYTES);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        struct buffer file = {0};
        buffer_append(&file, ours.data, HEADER_NBYTES);
        for (const char *order = CASES[i][0]; *order; order++) {
            const uint8_t *from = *order >= 'a' ? twin.data + (*order - 'a') * nbytes
                                                : ours.data + (*order - '1') * nbytes;
            buffer_append(&file, from + HEADER_NBYTES, nbytes);
        }
        assert_int_equal(refusal(buffer_bytes(&file), 1, CASES[i][1]), LZHIDE_NOT_AUTHENTIC);
        buffer_free(&file);
    }
    buffer_free(&ours);
    buffer_free(&twin);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fragments_hold_16_kib_and_shrink_if_they_can),
        cmocka_unit_test(every_changed_bit_and_every_cut_is_refused),
        cmocka_unit_test(rearranged_fragments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
