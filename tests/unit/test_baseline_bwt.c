/* The BWT pipeline: each stage against a plain twin, and the whole on hard and damaged input. */
#include <math.h>
#include <stdlib.h>

#include "methods/bwt/arithmetic.h"
#include "methods/bwt/pipeline.h"
#include "methods/bwt/stages.h"
#include "support/streams.h"

enum {
    SMALL = 300
};

static int compare_suffixes(const void *left, const void *right)
{
    const struct bytes *a = left, *b = right;
    int order = memcmp(a->data, b->data, min_of(a->nbytes, b->nbytes));
    return order ? order : (a->nbytes > b->nbytes) - (a->nbytes < b->nbytes);
}

static uint32_t sort_plainly(struct bytes block, uint8_t *column)
{
    struct bytes rows[SMALL + 1];
    for (size_t i = 0; i <= block.nbytes; i++)
        rows[i] = (struct bytes){block.data + i, block.nbytes - i};
    qsort(rows, block.nbytes + 1, sizeof *rows, compare_suffixes);
    uint32_t mark_row = 0;
    for (uint32_t row = 0; row <= block.nbytes; row++) {
        if (rows[row].data == block.data)
            mark_row = row;
        else
            *column++ = rows[row].data[-1];
    }
    return mark_row;
}

static void transform_equals_a_plain_sort(void **state)
{
    (void)state;
    struct lzhide_error err;
    for (uint64_t seed = 0; seed < SMALL; seed++) {
        struct buffer block = make_text(seed % NTEXT_KINDS, 1 + seed, seed);
        uint8_t column[SMALL], expected[SMALL], back[SMALL];
        uint32_t work[SMALL], mark_row;
        assert_ok(bwt_forward(buffer_bytes(&block), column, (int32_t *)work, &mark_row, &err));
        assert_int_equal(mark_row, sort_plainly(buffer_bytes(&block), expected));
        assert_memory_equal(column, expected, block.nbytes);
        assert_true(bwt_inverse((struct bytes){column, block.nbytes}, mark_row, work, back));
        assert_memory_equal(back, block.data, block.nbytes);
        buffer_free(&block);
    }
}

/* Texts and transforms pair off one to one, so 2^8 of the 8 * 2^8 columns and rows are valid. */
static void inverse_takes_only_true_transforms(void **state)
{
    (void)state;
    unsigned nvalid = 0;
    for (unsigned letters = 0; letters < 256; letters++) {
        uint8_t column[8], block[8];
        uint32_t work[8];
        for (unsigned i = 0; i < 8; i++)
            column[i] = 'a' + (letters >> i & 1);
        for (uint32_t mark_row = 1; mark_row <= 8; mark_row++)
            nvalid += bwt_inverse((struct bytes){column, 8}, mark_row, work, block);
    }
    assert_int_equal(nvalid, 256);
}

static void move_to_front_equals_a_plain_list(void **state)
{
    (void)state;
    struct buffer text = make_text(TEXT_MIXED, 50000, 1), data = make_text(TEXT_MIXED, 50000, 1);
    struct recency recency, list;
    recency_init(&recency);
    recency_init(&list);
    move_to_front(&recency, data.data, 777);
    move_to_front(&recency, data.data + 777, data.nbytes - 777);
    for (size_t i = 0; i < text.nbytes; i++) {
        assert_int_equal(list.order[data.data[i]], text.data[i]);
        memmove(list.order + 1, list.order, data.data[i]);
        list.order[0] = text.data[i];
    }
    recency_init(&recency);
    move_to_front_inverse(&recency, data.data, data.nbytes);
    assert_memory_equal(data.data, text.data, text.nbytes);
    buffer_free(&text);
    buffer_free(&data);
}

static void a_count_follows_two_equal_bytes(void **state)
{
    (void)state;
    struct buffer runs = {0}, long_run = make_text(TEXT_ONE_BYTE, 260, 0);
    run_lengths(bytes_of_string("xyyzzzzz"), &runs);
    run_lengths(buffer_bytes(&long_run), &runs);
    const uint8_t expected[] = {'x', 'y', 'y', 0, 'z', 'z', 3, 'a', 'a', 255, 'a', 2};
    assert_true(bytes_equal(buffer_bytes(&runs), (struct bytes){expected, sizeof expected}));
    buffer_free(&runs);
    buffer_free(&long_run);
}

static double ideal_nbytes(struct bytes text)
{
    unsigned counts[256], total = 256;
    for (size_t byte = 0; byte < 256; byte++)
        counts[byte] = 1;
    double nbits = 0;
    for (size_t i = 0; i < text.nbytes; i++) {
        nbits += log2((double)total++ / counts[text.data[i]]++);
        if (total < 16383)
            continue;
        total = 0;
        for (size_t byte = 0; byte < 256; byte++)
            total += counts[byte] = (counts[byte] + 1) / 2;
    }
    return nbits / 8;
}

static void coder_spends_what_the_model_says(void **state)
{
    (void)state;
    for (enum text_kind kind = 0; kind < NTEXT_KINDS; kind++) {
        struct buffer text = make_text(kind, 60000, 2), out = {0};
        struct byte_model model;
        byte_model_init(&model);
        struct arithmetic_encoder encoder = arithmetic_encoder_of(&out);
        arithmetic_put_bytes(&encoder, &model, buffer_bytes(&text));
        arithmetic_finish(&encoder);
        double excess = (double)out.nbytes - ideal_nbytes(buffer_bytes(&text));
        assert_true(excess >= 0 && excess < 8);
        buffer_free(&text);
        buffer_free(&out);
    }
}

static uint32_t draw_value(struct rng *rng, uint32_t *count)
{
    *count = 1 + (uint32_t)((rng_next(rng) >> 33) >> rng_below(rng, 32));
    if (rng_below(rng, 50) == 0)
        *count = 1u << 31;
    return rng_below(rng, 2) ? *count - 1 : (uint32_t)rng_below(rng, *count);
}

static void uniform_values_come_back(void **state)
{
    (void)state;
    struct buffer out = {0};
    struct arithmetic_encoder encoder = arithmetic_encoder_of(&out);
    struct rng writing = {3}, reading = {3};
    uint32_t count;
    for (size_t i = 0; i < 100000; i++) {
        uint32_t value = draw_value(&writing, &count);
        arithmetic_put_uniform(&encoder, value, count);
    }
    arithmetic_finish(&encoder);
    struct cursor in = {buffer_bytes(&out)};
    struct arithmetic_decoder decoder = arithmetic_decoder_of(&in);
    for (size_t i = 0; i < 100000; i++) {
        uint32_t value = draw_value(&reading, &count);
        assert_int_equal(arithmetic_get_uniform(&decoder, count), value);
    }
    assert_false(arithmetic_failed(&decoder));
    assert_int_equal(in.rest.nbytes, 0);
    buffer_free(&out);
}

static void texts_come_back_around_block_ends(void **state)
{
    (void)state;
    static const size_t LENGTHS[] = {0, 1, 2, 257, 258, 999, 1000, 1001, 3000, 20001};
    struct spec spec = make_spec("bwt:block=1000");
    for (enum text_kind kind = 0; kind < NTEXT_KINDS; kind++) {
        for (size_t i = 0; i < COUNT_OF(LENGTHS); i++) {
            struct encode_report report;
            struct buffer text = make_text(kind, LENGTHS[i], i);
            struct buffer stream = round_trip_stream(&spec, buffer_bytes(&text), &report);
            buffer_free(&stream);
            buffer_free(&text);
        }
    }
}

static void damaged_streams_are_survived(void **state)
{
    (void)state;
    struct spec spec = make_spec("bwt:block=400");
    struct buffer text = make_text(TEXT_MIXED, 1500, 4);
    check_damaged_streams(&spec, buffer_bytes(&text));
    buffer_free(&text);
}

static void a_claimed_size_gets_no_memory(void **state)
{
    (void)state;
    struct lzhide_error err;
    struct buffer stream = {0}, text = {0};
    buffer_put_varint(&stream, LZHIDE_MAX_TEXT_NBYTES);
    buffer_put_varint(&stream, MAX_BLOCK_NBYTES);
    buffer_put_le(&stream, 0, 8);
    struct cursor in = {buffer_bytes(&stream)};
    assert_fails(pipeline_decode(&in, LZHIDE_MAX_TEXT_NBYTES, &text, NULL, &err), "ends too soon");
    assert_int_equal(text.capacity, 0);
    buffer_free(&stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transform_equals_a_plain_sort),
        cmocka_unit_test(inverse_takes_only_true_transforms),
        cmocka_unit_test(move_to_front_equals_a_plain_list),
        cmocka_unit_test(a_count_follows_two_equal_bytes),
        cmocka_unit_test(coder_spends_what_the_model_says),
        cmocka_unit_test(uniform_values_come_back),
        cmocka_unit_test(texts_come_back_around_block_ends),
        cmocka_unit_test(damaged_streams_are_survived),
        cmocka_unit_test(a_claimed_size_gets_no_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
