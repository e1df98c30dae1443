/* The examples of the LZS-77 and IH-ZIP papers, and small parses that can be followed by hand. */
#include "support/parses.h"

/* A literal is L, and a match is its length and, after x, its multiplicity. */
static void note_phrase(void *words, const struct phrase *phrase)
{
    if (phrase->match_nbytes)
        buffer_printf(words, " %ux%u", phrase->match_nbytes, (unsigned)phrase->multiplicity);
    else
        buffer_printf(words, " L");
}

/* Returns the bits that the text holds. */
static uint64_t check_phrases(const char *setting, const char *text, const char *expected)
{
    struct lzhide_error err;
    struct spec spec = make_spec(setting);
    struct secret key = secret_of_seed(1);
    struct message endless = message_of_seed(1, ENDLESS);
    struct buffer words = {0}, stream = {0};
    struct observer observer = {note_phrase, &words};
    struct encode_job job = {&spec, bytes_of_string(text), &endless, &key, .observer = &observer};
    struct encode_report report = {0};
    job.message = spec_hides(&spec) ? job.message : NULL;
    assert_ok(spec.method->encode(&job, &stream, &report, &err));
    assert_string_equal(buffer_string(&words) + 1, expected);
    buffer_free(&words);
    buffer_free(&stream);
    return report.hidden_nbits;
}

static void ih_zips_section_3_1(void **state)
{
    (void)state;
    static const struct token PAPERS[] = {{0, 1}, {0, 1}, {0, 1}, {0, 1}, {4, 4}, {7, 6}};
    struct spec spec = make_spec("ih-lzss");
    struct encode_report report;
    struct buffer stream = encode_stream(&spec, bytes_of_string("ABBAABBABBAABB"), NULL, &report);
    struct buffer expected = {0};
    buffer_append(&expected, PAPERS, sizeof PAPERS);
    assert_same_and_free(deflate_tokens(buffer_bytes(&stream)), expected);
    buffer_free(&stream);
    assert_int_equal(check_phrases("ih-lzss", "ABBAABBABBAABB", "L L L L 4x1 6x1"), 0);
}

static void keep_last_multiplicity(void *context, const struct phrase *phrase)
{
    if (phrase->end == 20 && phrase->match_nbytes == 5)
        *(uint64_t *)context = phrase->multiplicity;
}

/* At byte 15 the offsets 4, 9 and 15 match for 3, 4 and 5 bytes. */
static uint64_t ncandidates(const char *setting)
{
    struct lzhide_error err;
    struct spec spec = make_spec(setting);
    struct buffer stream = {0};
    uint64_t count = UINT64_MAX;
    struct encode_job job = {&spec, bytes_of_string("abcde.abcd,abc;abcde"),
                             .observer = &(struct observer){keep_last_multiplicity, &count}};
    assert_ok(spec.method->encode(&job, &stream, &(struct encode_report){0}, &err));
    buffer_free(&stream);
    return count;
}

static void ih_lzss_counts_pairs_or_offsets_within_both_thresholds(void **state)
{
    (void)state;
    assert_int_equal(ncandidates("ih-lzss"), 1);
    assert_int_equal(ncandidates("ih-lzss:len_th=2"), 1 + 2);
    assert_int_equal(ncandidates("ih-lzss:len_th=3"), 1 + 2 + 3);
    assert_int_equal(ncandidates("ih-lzss:len_th=255"), 1 + 2 + 3);
    assert_int_equal(ncandidates("ih-lzss:len_th=2:candidates=offsets"), 2);
    assert_int_equal(ncandidates("ih-lzss:len_th=3:candidates=offsets"), 3);
    assert_int_equal(ncandidates("ih-lzss:len_th=3:offset_th=4"), 1);
    assert_int_equal(ncandidates("ih-lzss:len_th=3:offset_th=5"), 1 + 2);
    assert_int_equal(ncandidates("ih-lzss:len_th=3:offset_th=11"), 1 + 2 + 3);
    assert_int_equal(ncandidates("ih-lzss:len_th=2:offset_th=5"), 1);
    assert_int_equal(ncandidates("ih-lzss:len_th=2:offset_th=6"), 1 + 2);
}

/* "The multiplicity of the next phrase is four", which hides two bits. */
static void lzs77s_figure_2(void **state)
{
    (void)state;
    static const char TEXT[] = "ab1ab2ab3ab4ab5";
    const char *phrases = "L L L 2x1 2x2 2x3 2x4";
    assert_int_equal(check_phrases("lzs77:code=floor", TEXT, phrases), 0 + 1 + 1 + 2);
    assert_in_range(check_phrases("lzs77", TEXT, phrases), 4, 5);
    assert_int_equal(check_phrases("lzs77:min_len=3", TEXT, phrases), 0);
    assert_int_equal(check_phrases("lz77", TEXT, phrases), 0);
}

static void a_match_overlaps_its_phrase_and_leaves_the_last_symbol(void **state)
{
    (void)state;
    check_phrases("lz77", "abababab", "L L 5x1");
    check_phrases("lz77:symbol=no", "abababab", "L L 6x1");
    check_phrases("lz77", "aa", "L L");
    check_phrases("lz77:symbol=no", "aa", "L 1x1");
}

static void a_match_of_one_byte_carries_only_if_min_len_allows(void **state)
{
    (void)state;
    assert_int_equal(check_phrases("lzs77", "a1a2a3", "L L 1x1 1x2"), 0);
    assert_int_equal(check_phrases("lzs77:min_len=1", "a1a2a3", "L L 1x1 1x2"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ih_zips_section_3_1),
        cmocka_unit_test(ih_lzss_counts_pairs_or_offsets_within_both_thresholds),
        cmocka_unit_test(lzs77s_figure_2),
        cmocka_unit_test(a_match_overlaps_its_phrase_and_leaves_the_last_symbol),
        cmocka_unit_test(a_match_of_one_byte_carries_only_if_min_len_allows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
