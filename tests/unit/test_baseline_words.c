/* The dictionary, and the two word transforms. */
#include <unistd.h>

#include "methods/words/transform.h"
#include "support/streams.h"

static const struct word_transform *const TRANSFORMS[] = {&star_transform, &idbe_transform};

static struct dictionary dictionary_of(const char *list)
{
    struct lzhide_error err;
    struct dictionary dictionary = {0};
    assert_ok(dictionary_parse_list(bytes_of_string(list), &dictionary, &err));
    return dictionary;
}

/* Returns the coded text, which the caller frees, once it has come back. */
static struct buffer there_and_back(const struct word_transform *transform,
                                    const struct dictionary *dictionary, struct bytes text)
{
    struct lzhide_error err;
    struct buffer coded = {0}, back = {0};
    assert_ok(transform->forward(dictionary, text, &coded, &err));
    assert_true(coded.nbytes <= MAX_EXPANSION * text.nbytes);
    assert_ok(transform->inverse(dictionary, buffer_bytes(&coded), text.nbytes, &back, &err));
    assert_true(bytes_equal(buffer_bytes(&back), text));
    buffer_free(&back);
    return coded;
}

static void check_coding(const struct word_transform *transform,
                         const struct dictionary *dictionary, const char *text,
                         const char *expected)
{
    struct buffer coded = there_and_back(transform, dictionary, bytes_of_string(text));
    assert_string_equal(buffer_string(&coded), expected);
    buffer_free(&coded);
}

static void words_rank_by_frequency_then_bytes(void **state)
{
    (void)state;
    struct lzhide_error err;
    struct dictionary dictionary = {0};
    struct buffer file = {0};
    assert_ok(dictionary_count(&dictionary, bytes_of_string("to bed, a be; To x9to_to"), &err));
    assert_ok(dictionary_count(&dictionary, bytes_of_string("zoo caf\xc3\xa9 zoo"), &err));
    assert_ok(dictionary_rank(&dictionary, &err));
    dictionary_format(&dictionary, &file);
    assert_string_equal(buffer_string(&file), "lzhide dictionary 1\nto\nzoo\nTo\nbe\nbed\ncaf\n");
    assert_int_equal(dictionary_find(&dictionary, bytes_of_string("be")), 3);
    assert_int_equal(dictionary_find(&dictionary, bytes_of_string("Be")), NOT_A_WORD);
    buffer_free(&file);
    dictionary_free(&dictionary);
}

static void dictionary_files_are_read_as_typed(void **state)
{
    (void)state;
    static const char *const BAD[][2] = {
        {"", "not a dictionary"},
        {"the\nof\n", "not a dictionary"},
        {"lzhide dictionary 2\nthe\n", "newer lzhide"},
        {"lzhide dictionary 1\nthe\n\nthe\n", "line 4: 'the' is listed twice"},
        {"lzhide dictionary 1\na\n", "line 2: 'a' is not a word"},
        {"lzhide dictionary 1\nof the\n", "line 2: 'of the' is not a word"}};
    struct lzhide_error err;
    struct dictionary dictionary = {0};
    for (size_t i = 0; i < COUNT_OF(BAD); i++) {
        assert_fails(dictionary_parse(bytes_of_string(BAD[i][0]), &dictionary, &err), BAD[i][1]);
        dictionary_free(&dictionary);
    }
    const char *edited = "\xef\xbb\xbf\r\nLZHIDE Dictionary 1 \r\n the\t\r\n\r\nThe";
    assert_ok(dictionary_parse(bytes_of_string(edited), &dictionary, &err));
    assert_string_equal(buffer_string(&dictionary.list), "the\nThe\n");
    dictionary_free(&dictionary);
}

static void idbe_writes_the_papers_markers(void **state)
{
    (void)state;
    struct dictionary dictionary = dictionary_of("the\nand\n");
    check_coding(&idbe_transform, &dictionary, "the sea and a the.", "\xfb!sea \xfb\"a \xfb!\xff.");
    check_coding(&idbe_transform, &dictionary, "the  and", "\xfb! \xfb\"\xff");
    check_coding(&idbe_transform, &dictionary, "\xfbthe\xff", "\xfb\xfb\xfb!\xff\xff\xff");
    check_coding(&idbe_transform, &dictionary, "the \xff", "\xfb!\xff\xff");
    dictionary_free(&dictionary);
}

static void idbe_codes_grow_from_one_byte_to_four(void **state)
{
    (void)state;
    static const struct {
        uint32_t rank;
        const char *coded;
    } CASES[] = {{217, "\xfb\xfa"},
                 {218, "\xfc!!"},
                 {219, "\xfc!\""},
                 {218 + 218 * 218 - 1, "\xfc\xfa\xfa"},
                 {218 + 218 * 218, "\xfd!!!"},
                 {218 + 218 * 218 + 218 * 218 * 218 - 1, "\xfd\xfa\xfa\xfa"},
                 {218 + 218 * 218 + 218 * 218 * 218, "\xfe!!!!"}};
    struct lzhide_error err;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        uint8_t code[5];
        struct cursor in = {{code, (size_t)(idbe_put_code(code, CASES[i].rank) - code)}};
        assert_true(bytes_equal(in.rest, bytes_of_string(CASES[i].coded)));
        uint32_t rank;
        assert_ok(idbe_take_code(&in, CASES[i].rank + 1, &rank, &err));
        assert_int_equal(rank, CASES[i].rank);
    }
}

static void star_gives_frequent_words_the_most_stars(void **state)
{
    (void)state;
    struct dictionary dictionary = dictionary_of("the\nand\nare\nof\nab\nac\nbc\nbb\nba\nca\ncc\n");
    check_coding(&star_transform, &dictionary, "the and are of sea", "*** a** *r* ** sea");
    check_coding(&star_transform, &dictionary, "ab ac bc bb ba ca cc", "a* *c b* *b *a c* cc");
    check_coding(&star_transform, &dictionary, "*of*\x1b", "\x1b***\x1b*\x1b\x1b");
    dictionary_free(&dictionary);
}

static void every_word_of_a_crowded_dictionary_comes_back(void **state)
{
    (void)state;
    struct lzhide_error err;
    struct dictionary dictionary = {0};
    for (uint32_t n = 0; n < 90000; n++) {
        uint8_t word[] = {'a' + n % 26, 'a' + n / 26 % 26, 'a' + n / 676 % 26, 'a' + n / 17576};
        assert_ok(dictionary_add(&dictionary, (struct bytes){word, sizeof word}, &err));
    }
    for (size_t i = 0; i < COUNT_OF(TRANSFORMS); i++) {
        struct buffer coded =
            there_and_back(TRANSFORMS[i], &dictionary, buffer_bytes(&dictionary.list));
        buffer_free(&coded);
    }
    dictionary_free(&dictionary);
}

/* All strings of five pieces, among them every byte that means something to a transform. */
static void markers_next_to_words_come_back(void **state)
{
    (void)state;
    static const char *const PIECES[] = {"",     "of",   "a",    " ",    "*",   "!",
                                         "\x1b", "\xfb", "\xfe", "\xff", "\r\n"};
    const size_t n = COUNT_OF(PIECES);
    struct dictionary dictionary = dictionary_of("of\naa\nofa\naof\n");
    struct buffer text = {0};
    for (size_t number = 0; number < n * n * n * n * n; number++) {
        text.nbytes = 0;
        for (size_t rest = number; rest; rest /= n)
            buffer_printf(&text, "%s", PIECES[rest % n]);
        for (size_t i = 0; i < COUNT_OF(TRANSFORMS); i++) {
            struct buffer coded = there_and_back(TRANSFORMS[i], &dictionary, buffer_bytes(&text));
            buffer_free(&coded);
        }
    }
    buffer_free(&text);
    dictionary_free(&dictionary);
}

static void bad_codes_are_named(void **state)
{
    (void)state;
    static const struct {
        const struct word_transform *transform;
        const char *coded, *cause;
    } CASES[] = {{&idbe_transform, "\xfb\"", "not in the dictionary"},
                 {&idbe_transform, "\xfe\xfa\xfa\xfa\xfa", "not in the dictionary"},
                 {&idbe_transform, "\xfb", "not in the dictionary"},
                 {&idbe_transform, "\xfb ", "no digit"},
                 {&idbe_transform, "a\xff", "follows no word"},
                 {&idbe_transform, "\xfb!\xfb!\xfb!", "expands past"},
                 {&star_transform, "**", "not in the dictionary"},
                 {&star_transform, "abcd*", "not in the dictionary"},
                 {&star_transform, "*************a", "not in the dictionary"},
                 {&star_transform, "a\x1b", "ends too soon"},
                 {&star_transform, "*** *** ***", "expands past"}};
    struct lzhide_error err;
    struct dictionary dictionary = dictionary_of("the\n");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        struct buffer text = {0};
        assert_fails(CASES[i].transform->inverse(&dictionary, bytes_of_string(CASES[i].coded), 10,
                                                 &text, &err),
                     CASES[i].cause);
        buffer_free(&text);
    }
    dictionary_free(&dictionary);
}

/* The same dictionary, stored or named, differs by its own bytes and the four that name it. */
static void check_accounting(const char *method, struct bytes text)
{
    struct lzhide_error err;
    struct dictionary dictionary = {0};
    struct buffer file = {0};
    assert_ok(dictionary_count(&dictionary, text, &err) && dictionary_rank(&dictionary, &err));
    dictionary_format(&dictionary, &file);
    struct scratch_file scratch = scratch_file_of(buffer_bytes(&file));

    struct spec spec = make_spec(method);
    struct encode_report stored_report, named_report;
    struct buffer stored = round_trip_stream(&spec, text, &stored_report);
    assert_ok(spec_set(&spec, "dict", scratch.path, &err));
    struct buffer named = round_trip_stream(&spec, text, &named_report);
    assert_int_equal(named_report.dictionary_nbytes, 0);
    assert_int_equal(stored.nbytes - stored_report.dictionary_nbytes, named.nbytes - 4);

    unlink(scratch.path);
    buffer_free(&stored);
    buffer_free(&named);
    buffer_free(&file);
    dictionary_free(&dictionary);
}

static void a_stored_dictionary_is_counted(void **state)
{
    (void)state;
    for (enum text_kind kind = 0; kind < NTEXT_KINDS; kind++) {
        struct buffer text = make_text(kind, 30000, 5);
        check_accounting("star", buffer_bytes(&text));
        check_accounting("idbe:block=7000", buffer_bytes(&text));
        buffer_free(&text);
    }
    check_accounting("star", bytes_of_string(""));
    check_accounting("idbe", bytes_of_string(""));
}

static void damaged_streams_are_survived(void **state)
{
    (void)state;
    struct buffer text = make_text(TEXT_PROSE, 1500, 6);
    struct spec star = make_spec("star:block=500"), idbe = make_spec("idbe");
    check_damaged_streams(&star, buffer_bytes(&text));
    check_damaged_streams(&idbe, buffer_bytes(&text));
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_rank_by_frequency_then_bytes),
        cmocka_unit_test(dictionary_files_are_read_as_typed),
        cmocka_unit_test(idbe_writes_the_papers_markers),
        cmocka_unit_test(idbe_codes_grow_from_one_byte_to_four),
        cmocka_unit_test(star_gives_frequent_words_the_most_stars),
        cmocka_unit_test(every_word_of_a_crowded_dictionary_comes_back),
        cmocka_unit_test(markers_next_to_words_come_back),
        cmocka_unit_test(bad_codes_are_named),
        cmocka_unit_test(a_stored_dictionary_is_counted),
        cmocka_unit_test(damaged_streams_are_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
