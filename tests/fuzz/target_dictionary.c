/* Dictionary files, the inverses of the word transforms, and sealed fragments. */
#include "fuzz/fuzz.h"
#include "methods/words/transform.h"
#include "seal/fragments.h"

enum part {
    DICTIONARY_FILE,
    STAR_TEXT,
    IDBE_TEXT,
    SEALED_FILE,
    SEALED_AND_EDITED,
    NPARTS
};

/* What is read and written again must read as the same words. */
static bool run_file(struct bytes input)
{
    struct lzhide_error err = {0};
    struct dictionary first = {0}, second = {0};
    struct buffer file = {0};
    bool ok = checked(dictionary_parse(input, &first, &err), &err);
    if (ok) {
        dictionary_format(&first, &file);
        assert_ok(dictionary_parse(buffer_bytes(&file), &second, &err));
        require(bytes_equal(buffer_bytes(&first.list), buffer_bytes(&second.list)));
    }
    buffer_free(&file);
    dictionary_free(&first);
    dictionary_free(&second);
    return ok;
}

/* The first half makes the dictionary. The whole is then a text, and also a coded text. */
static bool run_transform(const struct word_transform *transform, struct bytes input)
{
    struct lzhide_error err = {0};
    struct dictionary dictionary = {0};
    struct buffer coded = {0}, text = {0};
    assert_ok(dictionary_count(&dictionary, (struct bytes){input.data, input.nbytes / 2}, &err) &&
              dictionary_rank(&dictionary, &err) &&
              transform->forward(&dictionary, input, &coded, &err) &&
              transform->inverse(&dictionary, buffer_bytes(&coded), input.nbytes, &text, &err));
    require(bytes_equal(buffer_bytes(&text), input));
    buffer_free(&text);

    bool ok = checked(transform->inverse(&dictionary, input, 2 * input.nbytes, &text, &err), &err);
    require(text.nbytes <= 2 * input.nbytes);
    buffer_free(&text);
    buffer_free(&coded);
    dictionary_free(&dictionary);
    return ok;
}

static bool opens(const struct fuzz_world *world, struct bytes sealed)
{
    struct lzhide_error err = {0};
    struct buffer plain = {0};
    bool ok = checked(fragments_open(&world->key, sealed, &plain, &err), &err);
    require(ok || plain.nbytes == 0);
    buffer_free(&plain);
    return ok;
}

static struct buffer seal_three_fragments(const struct fuzz_world *world)
{
    struct lzhide_error err;
    struct buffer plain = {0}, sealed = {0};
    const size_t nbytes = 2 * FRAGMENT_NBYTES + 5;
    memset(buffer_extend(&plain, nbytes), 'a', nbytes);
    assert_ok(fragments_seal(&world->key, buffer_bytes(&plain), &sealed, &err));
    buffer_free(&plain);
    return sealed;
}

/* Builds a file out of pieces of a sealed one, three bytes to a piece. Only a true copy opens. */
static bool run_edits(const struct fuzz_world *world, struct bytes edits)
{
    struct buffer sealed = seal_three_fragments(world), edited = {0};
    for (struct cursor in = {edits}; in.rest.nbytes >= 3;) {
        size_t from = min_of(cursor_le(&in, 1), sealed.nbytes);
        size_t nbytes = min_of(cursor_le(&in, 1), sealed.nbytes - from);
        uint8_t change = (uint8_t)cursor_le(&in, 1);
        buffer_append(&edited, sealed.data + from, nbytes);
        if (edited.nbytes)
            edited.data[edited.nbytes - 1] ^= change;
    }
    bool ok = opens(world, buffer_bytes(&edited));
    require(ok == bytes_equal(buffer_bytes(&edited), buffer_bytes(&sealed)));
    buffer_free(&edited);
    buffer_free(&sealed);
    return ok;
}

static bool run(const struct fuzz_world *world, struct bytes input)
{
    struct cursor in = {input};
    switch (cursor_le(&in, 1) % NPARTS) {
    case DICTIONARY_FILE:
        return run_file(in.rest);
    case STAR_TEXT:
        return run_transform(&star_transform, in.rest);
    case IDBE_TEXT:
        return run_transform(&idbe_transform, in.rest);
    case SEALED_FILE:
        return opens(world, in.rest);
    default:
        return run_edits(world, in.rest);
    }
}

static void make_seeds(const struct fuzz_world *world, const struct seed_sink *sink)
{
    seed_add(sink, BYTES(DICTIONARY_FILE), bytes_of_string("lzhide dictionary 1\nthe\nof\n"));
    seed_add(sink, BYTES(DICTIONARY_FILE),
             bytes_of_string("\xef\xbb\xbf\r\nLZHIDE dictionary 1\r\n the \r\n\r\nThe"));
    seed_add(sink, BYTES(STAR_TEXT), bytes_of_string("the and the are of it. *** a** \x1b* **"));
    seed_add(sink, BYTES(IDBE_TEXT), bytes_of_string("the and the. \xfb!\xfb\"\xff\xfc\xfc sea"));
    struct buffer sealed = seal_three_fragments(world);
    seed_add(sink, BYTES(SEALED_FILE), buffer_bytes(&sealed));
    seed_add(sink, BYTES(SEALED_AND_EDITED), BYTES(0, 21, 0, 21, 255, 0));
    buffer_free(&sealed);
}

const struct fuzz_target fuzz_dictionary = {"dictionary", make_seeds, run};
