/*
 * `pattern`: Alam's compression by pattern matching. The text becomes the positions and lengths of
 * its longest matches in a key document. `ties=keyed` is the paper's sixth remark: any of several
 * equally long matches will do, so the choice can carry a message.
 *
 * Counting the key document. The stream names the last key document (`doc`, unless there is a
 * cascade) and does not hold it. Bits per character without it are 8 * stream / text. With it they
 * are 8 * (stream + that file's size) / text: it is counted as it is, since the paper sends it so.
 * The other documents of a cascade are in the stream already, and take `dictionary_nbytes` of it.
 * The report's phrases are the text's pairs, and those that are not matches its strange elements.
 */
#include "base/ints.h"
#include "methods/bwt/damage.h"
#include "methods/pattern/cascade.h"

static bool encode(const struct encode_job *job, struct buffer *out, struct encode_report *report,
                   struct lzhide_error *err)
{
    struct cascade cascade = {0};
    struct key_index index = {0};
    bool ok = cascade_write(job->spec, &cascade, out, report, err) &&
              key_index_build(&index, buffer_bytes(&cascade.levels[1].contents), err);
    struct pair_writer writer;
    pair_writer_start(&writer, index.document.nbytes, out);
    for (struct cursor in = {job->text}; ok && in.rest.nbytes;) {
        struct ties ties = key_index_longest(&index, in.rest);
        struct pair pair = earliest_pair(&index, ties, *in.rest.data);
        pair_put(&writer, pair);
        cursor_take(&in, pair.length);
        struct phrase phrase = {job->text.nbytes - in.rest.nbytes, ties.length, ties.count};
        report_phrase(report, job->observer, &phrase);
    }
    pair_writer_finish(&writer);
    key_index_free(&index);
    cascade_free(&cascade);
    return ok;
}

static bool decode(const struct decode_job *job, struct buffer *text, struct lzhide_error *err)
{
    struct cursor in = {job->stream};
    struct cascade cascade = {0};
    bool ok = cascade_read_header(&in, job->text_nbytes, &cascade, err) &&
              cascade_open(job->spec, &in, &cascade, err) &&
              cascade_expand(&cascade, 0, &in, text, err) && check_at_end(&in, err);
    cascade_free(&cascade);
    return ok;
}

static bool print_pairs(const struct cascade *cascade, size_t level, struct cursor *in,
                        const struct printer *printer, struct lzhide_error *err)
{
    const struct level *key = &cascade->levels[level + 1];
    print_line(printer, "pairs of=%s key_id=%08x key_bytes=%zu",
               level == 0   ? "text"
               : level == 1 ? "doc"
                            : "doc2",
               key->identifier, key->nbytes);
    struct pair_reader reader;
    cascade_start_reader(cascade, level, in, &reader);
    while (reader.left_nbytes) {
        struct pair pair;
        if (!pair_get(&reader, &pair, err))
            return false;
        if (pair.position)
            print_line(printer, "(%u,%u)", pair.position, pair.length);
        else if (pair.strange >= ' ' && pair.strange <= '~')
            print_line(printer, "(-1,%c)", pair.strange);
        else
            print_line(printer, "(-1,\\x%02x)", pair.strange);
    }
    return true;
}

static bool inspect(const struct decode_job *job, const struct printer *printer,
                    struct lzhide_error *err)
{
    struct cursor in = {job->stream};
    struct cascade cascade = {0};
    bool ok = cascade_read_header(&in, job->text_nbytes, &cascade, err);
    for (size_t level = cascade.ndocuments; ok && level-- > 0;)
        ok = print_pairs(&cascade, level, &in, printer, err);
    return ok && check_at_end(&in, err);
}

const struct method method_pattern = {
    .name = "pattern",
    .help = "pairs of position and length in a key document (Alam)",
    .params = {{"doc", PARAM_PATH, NULL, "the key document, which is required"},
               {"doc2", PARAM_PATH, NULL, "the cascade: the file carries doc as pairs into this"},
               {"doc3", PARAM_PATH, NULL, "one step more: it carries doc2 as pairs into this"},
               {"ties", PARAM_CHOICE, "first", "which of equally long matches to take; keyed hides",
                .choices = (const char *const[]){"first", "keyed", NULL}}},
    .encode = encode,
    .decode = decode,
    .inspect = inspect,
};
