#include "methods/words/transform.h"

#include "base/file.h"
#include "methods/bwt/damage.h"
#include "methods/bwt/identifier.h"

/* The stream's first byte. */
enum dictionary_source {
    DICTIONARY_STORED = 0,
    DICTIONARY_NAMED = 1
};

static bool read_named(const char *path, struct dictionary *dictionary, uint32_t *identifier,
                       struct lzhide_error *err)
{
    return dictionary_read(path, dictionary, err) &&
           identifier_of(buffer_bytes(&dictionary->list), identifier, err);
}

static bool name_dictionary(const char *path, struct dictionary *dictionary, struct buffer *out,
                            struct lzhide_error *err)
{
    uint32_t identifier;
    if (!read_named(path, dictionary, &identifier, err))
        return false;
    buffer_put_byte(out, DICTIONARY_NAMED);
    buffer_put_le(out, identifier, IDENTIFIER_NBYTES);
    return true;
}

static bool store_dictionary(const struct encode_job *job, struct dictionary *dictionary,
                             struct buffer *out, struct encode_report *report,
                             struct lzhide_error *err)
{
    buffer_put_byte(out, DICTIONARY_STORED);
    size_t start = out->nbytes;
    bool ok =
        dictionary_count(dictionary, job->text, err) && dictionary_rank(dictionary, err) &&
        pipeline_encode(buffer_bytes(&dictionary->list), spec_number(job->spec, "block"), out, err);
    report->dictionary_nbytes = out->nbytes - start;
    return ok;
}

bool words_encode(const struct word_transform *transform, const struct encode_job *job,
                  struct buffer *out, struct encode_report *report, struct lzhide_error *err)
{
    const char *path = spec_path(job->spec, "dict");
    struct dictionary dictionary = {0};
    struct buffer coded = {0};
    bool ok = (path ? name_dictionary(path, &dictionary, out, err)
                    : store_dictionary(job, &dictionary, out, report, err)) &&
              transform->forward(&dictionary, job->text, &coded, err) &&
              pipeline_encode(buffer_bytes(&coded), spec_number(job->spec, "block"), out, err);
    buffer_free(&coded);
    dictionary_free(&dictionary);
    return ok;
}

/* The start of a stream. */
struct preamble {
    bool is_stored;
    uint32_t identifier; /* of a dictionary that is not */
};

static bool read_preamble(struct cursor *in, struct preamble *preamble, struct lzhide_error *err)
{
    uint64_t source = cursor_le(in, 1);
    if (source != DICTIONARY_STORED && source != DICTIONARY_NAMED)
        return fail_damaged(err, "it neither stores a dictionary nor names one");
    preamble->is_stored = source == DICTIONARY_STORED;
    preamble->identifier = preamble->is_stored ? 0 : (uint32_t)cursor_le(in, IDENTIFIER_NBYTES);
    return check_not_cut(in, err);
}

static bool load_stored(const struct decode_job *job, struct cursor *in,
                        struct dictionary *dictionary, const struct printer *printer,
                        struct lzhide_error *err)
{
    /* In the text too, every word but the last has a byte after it. */
    struct buffer list = {0};
    bool ok = pipeline_decode(in, (uint64_t)job->text_nbytes + 1, &list, printer, err) &&
              (dictionary_parse_list(buffer_bytes(&list), dictionary, err) ||
               fail_in(err, "the stored dictionary"));
    buffer_free(&list);
    return ok;
}

static bool load_named(const struct spec *spec, uint32_t needed, struct dictionary *dictionary,
                       struct lzhide_error *err)
{
    const char *path = spec_path(spec, "dict");
    uint32_t given;
    if (!path)
        return fail(err, LZHIDE_BAD_ARGUMENT,
                    "needs the dictionary that it was written with (%08x); give -m %s:dict=PATH",
                    needed, spec->method->name);
    return read_named(path, dictionary, &given, err) &&
           (given == needed ||
            fail(err, LZHIDE_BAD_ARGUMENT,
                 "%s is the wrong dictionary: it is %08x, and the file was written with %08x",
                 file_label(path), given, needed));
}

static bool read_coded_text(const struct decode_job *job, struct cursor *in, struct buffer *coded,
                            const struct printer *printer, struct lzhide_error *err)
{
    return pipeline_decode(in, (uint64_t)job->text_nbytes * MAX_EXPANSION, coded, printer, err) &&
           check_at_end(in, err);
}

bool words_decode(const struct word_transform *transform, const struct decode_job *job,
                  struct buffer *text, struct lzhide_error *err)
{
    struct cursor in = {job->stream};
    struct preamble preamble;
    struct dictionary dictionary = {0};
    struct buffer coded = {0};
    bool ok = read_preamble(&in, &preamble, err) &&
              (preamble.is_stored ? load_stored(job, &in, &dictionary, NULL, err)
                                  : load_named(job->spec, preamble.identifier, &dictionary, err)) &&
              read_coded_text(job, &in, &coded, NULL, err) &&
              transform->inverse(&dictionary, buffer_bytes(&coded), job->text_nbytes, text, err);
    buffer_free(&coded);
    dictionary_free(&dictionary);
    return ok;
}

static bool inspect_stored(const struct decode_job *job, struct cursor *in,
                           const struct printer *printer, struct lzhide_error *err)
{
    struct dictionary dictionary = {0};
    print_line(printer, "dictionary stored");
    bool ok = load_stored(job, in, &dictionary, printer, err);
    for (uint32_t rank = 0; ok && rank < dictionary.nwords; rank++) {
        struct bytes word = dictionary_word(&dictionary, rank);
        int shown = (int)min_of(word.nbytes, 200);
        print_line(printer, "word %u %.*s%s", rank + 1, shown, (const char *)word.data,
                   (size_t)shown < word.nbytes ? "..." : "");
    }
    dictionary_free(&dictionary);
    return ok;
}

bool words_inspect(const struct decode_job *job, const struct printer *printer,
                   struct lzhide_error *err)
{
    struct cursor in = {job->stream};
    struct preamble preamble;
    if (!read_preamble(&in, &preamble, err))
        return false;
    if (!preamble.is_stored)
        print_line(printer, "dictionary id=%08x", preamble.identifier);
    else if (!inspect_stored(job, &in, printer, err))
        return false;
    print_line(printer, "text");
    struct buffer coded = {0};
    bool ok = read_coded_text(job, &in, &coded, printer, err);
    buffer_free(&coded);
    return ok;
}

bool words_append(struct buffer *text, struct bytes piece, size_t max_nbytes,
                  struct lzhide_error *err)
{
    if (piece.nbytes > max_nbytes - text->nbytes)
        return fail_damaged(err, "it expands past the length of its text");
    buffer_append(text, piece.data, piece.nbytes);
    return buffer_ok(text, err);
}
