/* lzhide decompress */
#include "base/file.h"
#include "base/output.h"
#include "cli/files.h"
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

static bool run(const struct args *args, struct lzhide_error *err)
{
    const char *path = args->operands[0], *method = args_value(args, "method");
    struct spec spec;
    struct buffer file = {0}, text = {0};
    bool ok = (!method || spec_parse(method, &spec, err)) && check_files(args, false, err) &&
              file_read_at_most(path, MAX_COMPRESSED_NBYTES, &file, err) &&
              (unpack_container(buffer_bytes(&file), method ? &spec : NULL, &text, err) ||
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
    .description = "Reads an lzhide file, checks it, and writes its text. The file "
                   "states its method, so -m is needed only to give the dictionary or the key "
                   "document that it was written with.",
    .example = "lzhide decompress -m idbe:dict=english.dict -o paper1 paper1.lzhide",
    .min_operands = 1,
    .max_operands = 1,
    .options = {{"method", 'm', "SPEC", "the method with its dict= or doc=, if the file needs one"},
                {"output", 'o', "OUT", "write here, not to standard output"}},
    .run = run,
};
