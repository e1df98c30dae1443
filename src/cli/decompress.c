/* lzhide decompress */
#include "base/file.h"
#include "base/output.h"
#include "cli/files.h"
#include "deflate/archive.h"
#include "methods/container.h"

static bool unpack_container(struct bytes file, const struct spec *given, struct buffer *text,
                             struct lzhide_error *err)
{
    struct container container;
    return container_open(file, &container, err) &&
           (!container.trailing_nbytes ||
            fail(err, LZHIDE_BAD_DATA, "the file is damaged: %zu bytes follow its end",
                 container.trailing_nbytes)) &&
           container_decode(&container, given, text, err);
}

static bool unpack(struct bytes file, const struct spec *given, const char *entry,
                   struct buffer *text, struct lzhide_error *err)
{
    if (container_is(file))
        return entry ? fail(err, LZHIDE_BAD_ARGUMENT, "an lzhide file has no entries; drop --entry")
                     : unpack_container(file, given, text, err);
    if (!archive_text(file, entry, text, err))
        return false;
    return !given || given->method->writes_deflate ||
           fail(err, LZHIDE_BAD_ARGUMENT, "a gzip or ZIP file, which %s does not write; drop -m",
                given->method->name);
}

static bool run(const struct args *args, struct lzhide_error *err)
{
    const char *path = args->operands[0], *method = args_value(args, "method");
    struct spec spec;
    struct buffer file = {0}, text = {0};
    bool ok = (!method || spec_parse(method, &spec, err)) && check_files(args, false, err) &&
              file_read_at_most(path, MAX_COMPRESSED_NBYTES, &file, err) &&
              (unpack(buffer_bytes(&file), method ? &spec : NULL, args_value(args, "entry"), &text,
                      err) ||
               fail_in(err, "%s", file_label(path))) &&
              output_write(args_value(args, "output"), buffer_bytes(&text), err);
    buffer_free(&file);
    buffer_free(&text);
    return ok;
}

const struct command command_decompress = {
    .name = "decompress",
    .summary = "give back the text of a compressed file",
    .operands = "FILE",
    .description = "Reads a gzip, ZIP or lzhide file, checks it, and writes its text. The file "
                   "states its method, so -m is needed only to give the dictionary or the key "
                   "document that it was written with.",
    .example = "lzhide decompress -m idbe:dict=english.dict -o paper1 paper1.lzhide",
    .min_operands = 1,
    .max_operands = 1,
    .options = {{"method", 'm', "SPEC", "the method with its dict= or doc=, if the file needs one"},
                {"entry", 0, "NAME", "the ZIP entry or gzip member to read, by name or number"},
                {"output", 'o', "OUT", "write here, not to standard output"}},
    .run = run,
};
