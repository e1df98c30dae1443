/* The three choice codes: their codewords, what they hold, and that the bits come back. */
#include <math.h>

#include "base/bits.h"
#include "choice/coder.h"
#include "support/support.h"

static unsigned bit_of(struct bytes bytes, uint64_t index)
{
    return bytes.data[index / 8] >> index % 8 & 1;
}

/* Lists the bits that pick each leaf, with '-' if none do, and checks that they pick it. */
static void check_codewords(enum choice_code code, uint64_t count, const char *expected)
{
    struct buffer words = {0};
    for (uint64_t leaf = 0; leaf < count; leaf++) {
        struct harvest harvest = {.goal_nbits = ENDLESS};
        struct coder coder;
        coder_start(&coder, code, NULL, &harvest, NULL);
        bool has_word = coder_recover(&coder, count, leaf);
        for (uint64_t i = 0; i < harvest.nbits; i++)
            buffer_printf(&words, "%u", bit_of(buffer_bytes(&harvest.bits), i));
        buffer_printf(&words, "%s%s", has_word ? "" : "-", leaf + 1 < count ? " " : "");
        if (has_word) {
            struct message message = message_of_bytes(buffer_bytes(&harvest.bits));
            coder_start(&coder, code, &message, NULL, NULL);
            assert_int_equal(coder_choose(&coder, count), leaf);
            assert_int_equal(coder_hidden_nbits(&coder), harvest.nbits);
        }
        buffer_free(&harvest.bits);
    }
    assert_string_equal(buffer_string(&words), expected);
    buffer_free(&words);
}

static void the_trees_of_lzs77s_figure_3(void **state)
{
    (void)state;
    check_codewords(CODE_TREE, 5, "000 001 01 10 11");
    check_codewords(CODE_TREE, 6, "000 001 010 011 10 11");
}

static void small_codes(void **state)
{
    (void)state;
    check_codewords(CODE_TREE, 3, "00 01 1");
    check_codewords(CODE_FLOOR, 3, "0 1 -");
    check_codewords(CODE_FLOOR, 7, "00 01 10 11 - - -");
    for (enum choice_code code = CODE_TREE; code <= CODE_RADIX; code++) {
        check_codewords(code, 2, "0 1");
        check_codewords(code, 4, "00 01 10 11");
    }
}

/* As the paper builds it: from a full tree, split the leftmost leaves until there are enough. */
static void trees_equal_the_papers_construction(void **state)
{
    (void)state;
    for (unsigned count = 2; count <= 130; count++) {
        struct buffer words = {0};
        unsigned height = floor_log2(count), nmissing = count - (1u << height);
        for (unsigned node = 0; node < 1u << height; node++) {
            char path[16] = "";
            for (unsigned i = 0; i < height; i++)
                path[i] = "01"[node >> (height - 1 - i) & 1];
            if (node < nmissing)
                buffer_printf(&words, " %s0 %s1", path, path);
            else
                buffer_printf(&words, " %s", path);
        }
        check_codewords(CODE_TREE, count, buffer_string(&words) + 1);
        buffer_free(&words);
    }
}

/* An embedding coder and an extracting one, under equal labels or none. */
struct channel {
    struct keystream labels[2];
    struct coder sender, receiver;
    struct harvest harvest;
};

static void channel_open(struct channel *channel, enum choice_code code,
                         const struct message *message, bool has_labels)
{
    struct lzhide_error err;
    struct secret key = secret_of_seed(1);
    *channel = (struct channel){.harvest = {.goal_nbits = message->nbits}};
    for (size_t i = 0; i < COUNT_OF(channel->labels); i++)
        assert_ok(keystream_open(&channel->labels[i], KEYSTREAM_AES, &key, "test", &err));
    coder_start(&channel->sender, code, message, NULL, has_labels ? &channel->labels[0] : NULL);
    coder_start(&channel->receiver, code, NULL, &channel->harvest,
                has_labels ? &channel->labels[1] : NULL);
}

static uint64_t channel_choose(struct channel *channel, uint64_t count)
{
    uint64_t leaf = coder_choose(&channel->sender, count);
    require(leaf < count && coder_recover(&channel->receiver, count, leaf));
    require(coder_is_done(&channel->sender) == coder_is_done(&channel->receiver));
    return leaf;
}

/* Returns how many bits came through. */
static uint64_t channel_close(struct channel *channel, const struct message *message)
{
    uint64_t nbits = coder_hidden_nbits(&channel->sender);
    assert_int_equal(min_of(channel->harvest.nbits, message->nbits), nbits);
    assert_true(harvest_matches(&channel->harvest, message, nbits));
    for (size_t i = 0; i < COUNT_OF(channel->labels); i++)
        keystream_close(&channel->labels[i]);
    buffer_free(&channel->harvest.bits);
    return nbits;
}

/* From 2 to 2^32, and often at a power of two or next to one. */
static uint64_t random_count(struct rng *rng)
{
    uint64_t power = (uint64_t)2 << rng_below(rng, 32);
    uint64_t count = rng_below(rng, 2) ? rng_below(rng, power) : power - 1 + rng_below(rng, 3);
    return min_of(max_of(count, 2), (uint64_t)1 << 32);
}

/* Messages of zeros, of ones, and at the very middle of the interval strain a carry. */
static void any_message_comes_back(void **state)
{
    (void)state;
    static const uint8_t FIRST_AND_REST[][2] = {{0, 0}, {0xff, 0xff}, {1, 0}, {0xfe, 0xff}};
    for (size_t trial = 0; trial < 600; trial++) {
        struct rng rng = {trial};
        struct buffer data = make_text(TEXT_RANDOM, 1 + rng_below(&rng, 300), trial);
        size_t shape = rng_below(&rng, 2 * COUNT_OF(FIRST_AND_REST));
        for (size_t i = 0; shape < COUNT_OF(FIRST_AND_REST) && i < data.nbytes; i++)
            data.data[i] = FIRST_AND_REST[shape][i > 0];
        struct message message = message_of_bytes(buffer_bytes(&data));
        struct channel channel;
        channel_open(&channel, trial % 3, &message, trial % 2);
        for (size_t nchoices = 0; !coder_is_done(&channel.sender); nchoices++) {
            require(nchoices < message.nbits + 100);
            channel_choose(&channel, trial % 5 ? random_count(&rng) : 3);
        }
        assert_memory_equal(channel.harvest.bits.data, data.data, data.nbytes);
        assert_int_equal(channel_close(&channel, &message), message.nbits);
        buffer_free(&data);
    }
}

/* The message is seeded, so the margins of five standard deviations are met or not for good. */
static void each_code_holds_what_it_should(void **state)
{
    (void)state;
    enum {
        NCHOICES = 20000,
        COUNT = 5
    };
    const double odds[][COUNT] = {[CODE_TREE] = {0.125, 0.125, 0.25, 0.25, 0.25},
                                  [CODE_FLOOR] = {0.25, 0.25, 0.25, 0.25, 0},
                                  [CODE_RADIX] = {0.2, 0.2, 0.2, 0.2, 0.2}};
    struct message message = message_of_seed(1, ENDLESS);
    for (enum choice_code code = CODE_TREE; code <= CODE_RADIX; code++) {
        struct channel channel;
        unsigned npicks[COUNT] = {0};
        double information = 0;
        channel_open(&channel, code, &message, false);
        for (size_t i = 0; i < NCHOICES; i++)
            npicks[channel_choose(&channel, COUNT)]++;
        for (size_t leaf = 0; leaf < COUNT; leaf++) {
            double expected = NCHOICES * odds[code][leaf];
            assert_true(fabs(npicks[leaf] - expected) <= 5 * sqrt(expected));
            information -= npicks[leaf] ? npicks[leaf] * log2(odds[code][leaf]) : 0;
        }
        double nlost = information - (double)channel_close(&channel, &message);
        assert_true(nlost >= 0 && nlost <= (code == CODE_RADIX ? 16 : 0));
    }
}

static void unequal_odds_carry_their_information(void **state)
{
    (void)state;
    struct rng rng = {3};
    struct message message = message_of_seed(2, ENDLESS);
    struct channel channel;
    double information = 0;
    channel_open(&channel, CODE_RADIX, &message, true);
    for (size_t i = 0; i < 20000; i++) {
        uint64_t total = max_of(CODER_MAX_TOTAL >> rng_below(&rng, 44), 2);
        uint64_t cut = 1 + (rng_below(&rng, total - 1) >> rng_below(&rng, 8));
        uint64_t point = coder_point(&channel.sender, total);
        require(point < total);
        uint64_t start = point < cut ? 0 : cut, width = point < cut ? cut : total - cut;
        coder_narrow(&channel.sender, start, width, total);
        coder_narrow(&channel.receiver, start, width, total);
        information += log2((double)total / (double)width);
    }
    assert_true(fabs(information - (double)channel_close(&channel, &message)) <= 16);
}

/* Labels flip the message's bits, so zeros under labels pick what the labels alone would. */
static void labels_flip_the_branches(void **state)
{
    (void)state;
    static const uint8_t ZEROS[256];
    struct message zeros = message_of_bytes((struct bytes){ZEROS, sizeof ZEROS});
    for (enum choice_code code = CODE_TREE; code <= CODE_RADIX; code++) {
        struct channel labelled, plain;
        struct buffer labels = {0};
        channel_open(&plain, code, &zeros, false);
        while (labels.nbytes < sizeof ZEROS)
            buffer_put_le(&labels, keystream_word(&plain.labels[0]), 8);
        channel_close(&plain, &zeros);

        struct message as_message = message_of_bytes(buffer_bytes(&labels));
        channel_open(&labelled, code, &zeros, true);
        channel_open(&plain, code, &as_message, false);
        for (uint64_t count = 2; count < 200; count++)
            assert_int_equal(channel_choose(&labelled, count), channel_choose(&plain, count));
        channel_close(&labelled, &zeros);
        channel_close(&plain, &as_message);
        buffer_free(&labels);
    }
}

/* Every check of a measurement rests on this comparison. */
static void a_harvest_matches_only_its_own_bits(void **state)
{
    (void)state;
    struct rng rng = {4};
    struct buffer data = make_text(TEXT_RANDOM, 27, 1);
    struct message message = message_of_bytes(buffer_bytes(&data));
    struct harvest harvest = {.goal_nbits = message.nbits};
    for (struct bit_reader in = {buffer_bytes(&data)}; !harvest_is_done(&harvest);) {
        unsigned nbits = (unsigned)min_of(rng_below(&rng, 57), message.nbits - harvest.nbits);
        harvest_add(&harvest, bits_get(&in, nbits), nbits);
    }
    assert_true(harvest_matches(&harvest, &message, message.nbits));
    assert_false(harvest_matches(&harvest, &message, message.nbits + 1));
    for (uint64_t bit = 0; bit < message.nbits; bit++) {
        data.data[bit / 8] ^= 1 << bit % 8;
        assert_true(harvest_matches(&harvest, &message, bit));
        assert_false(harvest_matches(&harvest, &message, bit + 1));
        data.data[bit / 8] ^= 1 << bit % 8;
    }
    buffer_free(&harvest.bits);
    buffer_free(&data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_trees_of_lzs77s_figure_3),
        cmocka_unit_test(small_codes),
        cmocka_unit_test(trees_equal_the_papers_construction),
        cmocka_unit_test(any_message_comes_back),
        cmocka_unit_test(each_code_holds_what_it_should),
        cmocka_unit_test(unequal_odds_carry_their_information),
        cmocka_unit_test(labels_flip_the_branches),
        cmocka_unit_test(a_harvest_matches_only_its_own_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
