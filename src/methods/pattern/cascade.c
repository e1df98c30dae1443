#include "methods/pattern/cascade.h"

#include <sys/stat.h>

#include "base/file.h"
#include "methods/bwt/damage.h"
#include "methods/bwt/identifier.h"
#include "methods/pattern/tie_rule.h"

/* The parameters that give levels 1 and up. */
static const char *const DOCUMENT_PARAMS[MAX_DOCUMENTS] = {"doc", "doc2", "doc3"};

void cascade_free(struct cascade *cascade)
{
    for (size_t level = 0; level <= MAX_DOCUMENTS; level++)
        buffer_free(&cascade->levels[level].contents);
}

static bool is_pipe(const char *path)
{
    struct stat status;
    return strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
}

static bool read_document(const char *path, struct level *document, struct lzhide_error *err)
{
    if (!file_read(path, &document->contents, err))
        return false;
    document->nbytes = document->contents.nbytes;
    /* Each encoding reads it anew, and a drained pipe would pass for an empty document. */
    if (document->nbytes == 0 && is_pipe(path))
        return fail(err, LZHIDE_BAD_ARGUMENT,
                    "%s is empty, or is needed more than once; give the key document as a file",
                    file_label(path));
    return identifier_of(buffer_bytes(&document->contents), &document->identifier, err);
}

/* ---- Writing ---- */

static bool read_documents(const struct spec *spec, struct cascade *cascade,
                           struct lzhide_error *err)
{
    for (size_t i = 0; i < MAX_DOCUMENTS; i++) {
        const char *path = spec_path(spec, DOCUMENT_PARAMS[i]);
        if (path && cascade->ndocuments < i)
            return fail(err, LZHIDE_BAD_ARGUMENT, "pattern:%s needs %s=PATH too",
                        DOCUMENT_PARAMS[i], DOCUMENT_PARAMS[cascade->ndocuments]);
        if (path && !read_document(path, &cascade->levels[++cascade->ndocuments], err))
            return false;
    }
    return cascade->ndocuments ||
           fail(err, LZHIDE_BAD_ARGUMENT, "pattern needs a key document; write pattern:doc=PATH");
}

static bool write_level(const struct cascade *cascade, size_t level, struct buffer *out,
                        struct lzhide_error *err)
{
    struct bytes target = cascade_document(cascade, level);
    struct bytes document = cascade_document(cascade, level + 1);
    struct tie_rule rule;
    struct pair_writer writer;
    struct token_sink sink = pair_writer_start(&writer, target, document.nbytes, out);
    bool ok = tie_rule_open(&rule, document, target, false, err) &&
              walk_embed(&rule.rule, (struct scheme){0}, NULL, NULL, sink, err);
    pair_writer_finish(&writer);
    tie_rule_close(&rule);
    return ok;
}

bool cascade_write(const struct spec *spec, struct cascade *cascade, struct buffer *out,
                   struct encode_report *report, struct lzhide_error *err)
{
    if (!read_documents(spec, cascade, err))
        return false;
    buffer_put_byte(out, (uint8_t)cascade->ndocuments);
    for (size_t level = 1; level <= cascade->ndocuments; level++) {
        buffer_put_le(out, cascade->levels[level].identifier, IDENTIFIER_NBYTES);
        buffer_put_varint(out, cascade->levels[level].nbytes);
    }
    size_t start = out->nbytes;
    for (size_t level = cascade->ndocuments - 1; level >= 1; level--)
        if (!write_level(cascade, level, out, err))
            return false;
    report->dictionary_nbytes = out->nbytes - start;
    return true;
}

/* ---- Reading ---- */

bool cascade_read_header(struct cursor *in, size_t text_nbytes, struct cascade *cascade,
                         struct lzhide_error *err)
{
    uint64_t ndocuments = cursor_le(in, 1);
    if (ndocuments < 1 || ndocuments > MAX_DOCUMENTS)
        return fail_damaged(err, "its number of key documents is out of range");
    cascade->ndocuments = ndocuments;
    cascade->levels[0].nbytes = text_nbytes;
    for (size_t level = 1; level <= ndocuments; level++) {
        cascade->levels[level].identifier = (uint32_t)cursor_le(in, IDENTIFIER_NBYTES);
        uint64_t nbytes = cursor_varint(in);
        if (nbytes > LZHIDE_MAX_TEXT_NBYTES)
            return fail_damaged(err, "a key document is over the limit of a text");
        cascade->levels[level].nbytes = nbytes;
    }
    return check_not_cut(in, err);
}

void cascade_start_reader(const struct cascade *cascade, size_t level, struct cursor *in,
                          struct pair_reader *reader)
{
    pair_reader_start(reader, cascade->levels[level + 1].nbytes, cascade->levels[level].nbytes, in);
}

bool cascade_expand(const struct cascade *cascade, size_t level, struct cursor *in,
                    struct buffer *target, struct lzhide_error *err)
{
    const uint8_t *document = cascade->levels[level + 1].contents.data;
    struct pair_reader reader;
    cascade_start_reader(cascade, level, in, &reader);
    while (reader.left_nbytes) {
        struct pair pair;
        if (!pair_get(&reader, &pair, err))
            return false;
        if (target)
            buffer_append(target, pair.position ? document + pair.position - 1 : &pair.strange,
                          pair.length);
    }
    return check_not_cut(in, err) && (!target || buffer_ok(target, err));
}

static void append_needed(const struct cascade *cascade, struct lzhide_error *err)
{
    for (size_t level = 1; level <= cascade->ndocuments; level++)
        error_append(err, "%s%08x of %zu bytes", level > 1 ? ", or " : "",
                     cascade->levels[level].identifier, cascade->levels[level].nbytes);
}

/* Puts a given document at the lowest level that it fits, whichever parameter gave it. */
static bool place_document(const char *path, struct cascade *cascade, size_t *lowest,
                           struct lzhide_error *err)
{
    struct level given = {0};
    bool ok = read_document(path, &given, err);
    for (size_t level = 1; ok && level <= cascade->ndocuments; level++) {
        struct level *place = &cascade->levels[level];
        if (given.identifier == place->identifier && given.nbytes == place->nbytes) {
            buffer_free(&place->contents);
            *place = given;
            *lowest = min_of(*lowest, level);
            return true;
        }
    }
    buffer_free(&given.contents);
    if (ok) {
        error_set(err, LZHIDE_BAD_ARGUMENT,
                  "%s is the wrong key document: it is %08x of %zu bytes, and the file needs ",
                  file_label(path), given.identifier, given.nbytes);
        append_needed(cascade, err);
    }
    return false;
}

static bool rebuild_level(struct cascade *cascade, size_t level, struct cursor *in,
                          struct lzhide_error *err)
{
    struct level *document = &cascade->levels[level];
    uint32_t identifier;
    return cascade_expand(cascade, level, in, &document->contents, err) &&
           identifier_of(buffer_bytes(&document->contents), &identifier, err) &&
           (identifier == document->identifier ||
            fail_damaged(err, "a key document in the cascade fails its check"));
}

bool cascade_open(const struct spec *spec, struct cursor *in, struct cascade *cascade,
                  struct lzhide_error *err)
{
    size_t lowest = SIZE_MAX;
    for (size_t i = 0; i < MAX_DOCUMENTS; i++) {
        const char *path = spec_path(spec, DOCUMENT_PARAMS[i]);
        if (path && !place_document(path, cascade, &lowest, err))
            return false;
    }
    if (lowest == SIZE_MAX) {
        error_set(err, LZHIDE_BAD_ARGUMENT, "needs the key document that it was written with (");
        append_needed(cascade, err);
        error_append(err, "); give -m pattern:doc=PATH");
        return false;
    }
    bool ok = true;
    for (size_t level = cascade->ndocuments - 1; ok && level >= 1; level--)
        ok = level < lowest ? rebuild_level(cascade, level, in, err)
                            : cascade_expand(cascade, level, in, NULL, err);
    return ok;
}
