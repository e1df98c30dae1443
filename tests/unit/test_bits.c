/* Bit streams, gamma codes, varints and cursors, at the limits that their headers state. */
#include "base/bits.h"
#include "support/parses.h"

static void bits_equal_one_at_a_time(void **state)
{
    (void)state;
    struct buffer wide = {0}, narrow = {0};
    struct bit_writer wide_writer = {&wide}, narrow_writer = {&narrow};
    struct rng rng = {1};
    for (unsigned i = 0; i < 5000; i++) {
        unsigned nbits = (unsigned)rng_below(&rng, 57);
        uint64_t value = low_bits(rng_next(&rng), nbits);
        bits_put(&wide_writer, value, nbits);
        for (unsigned bit = 0; bit < nbits; bit++)
            bits_put(&narrow_writer, value >> bit & 1, 1);
    }
    bits_align(&wide_writer);
    bits_align(&narrow_writer);

    struct bit_reader reader = {buffer_bytes(&wide)};
    rng = (struct rng){1};
    for (unsigned i = 0; i < 5000; i++) {
        unsigned nbits = (unsigned)rng_below(&rng, 57);
        assert_int_equal(bits_get(&reader, nbits), low_bits(rng_next(&rng), nbits));
    }
    assert_int_equal(bits_get(&reader, -reader.position % 8), 0);
    assert_false(bits_overrun(&reader));
    assert_int_equal(bits_get(&reader, 1), 0);
    assert_true(bits_overrun(&reader));
    assert_same_and_free(wide, narrow);
}

static void gamma_codes_of_every_width(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 2 * 32; i++) {
        unsigned width = i / 2;
        uint32_t value = i % 2 ? UINT32_MAX >> (31 - width) : (uint32_t)1 << width;
        struct buffer stream = {0};
        struct bit_writer writer = {&stream};
        bits_put(&writer, 0, 7);
        bits_put_gamma(&writer, value);
        bits_align(&writer);
        struct bit_reader reader = {buffer_bytes(&stream), 7};
        assert_int_equal(bits_get_gamma(&reader), value);
        assert_int_equal(reader.position, 7 + 2 * width + 1);
        buffer_free(&stream);
    }
    static const uint8_t TOO_WIDE[] = {0, 0, 0, 0, 1, 0, 0, 0, 0};
    assert_int_equal(bits_get_gamma(&(struct bit_reader){{TOO_WIDE, sizeof TOO_WIDE}}), 0);
}

static void varints_of_every_width_and_their_cuts(void **state)
{
    (void)state;
    for (unsigned nbits = 1; nbits <= 63; nbits++) {
        uint64_t value = UINT64_MAX >> (64 - nbits);
        struct buffer stream = {0};
        buffer_put_varint(&stream, value);
        assert_int_equal(stream.nbytes, (nbits + 6) / 7);
        struct cursor whole = {buffer_bytes(&stream)}, cut = {{stream.data, stream.nbytes - 1}};
        assert_int_equal(cursor_varint(&whole), value);
        assert_true(!whole.overrun && whole.rest.nbytes == 0);
        cursor_varint(&cut);
        assert_true(cut.overrun);
        buffer_free(&stream);
    }
}

static void a_buffer_that_cannot_grow_ignores_all_writes(void **state)
{
    (void)state;
    struct lzhide_error err;
    struct buffer buffer = {0};
    buffer_put_byte(&buffer, 1);
    assert_null(buffer_extend(&buffer, SIZE_MAX));
    buffer_put_byte(&buffer, 2);
    assert_int_equal(buffer.nbytes, 1);
    assert_fails(buffer_ok(&buffer, &err), "out of memory");
    buffer_free(&buffer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bits_equal_one_at_a_time),
        cmocka_unit_test(gamma_codes_of_every_width),
        cmocka_unit_test(varints_of_every_width_and_their_cuts),
        cmocka_unit_test(a_buffer_that_cannot_grow_ignores_all_writes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
