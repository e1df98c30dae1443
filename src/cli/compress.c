/* lzhide compress */
#include "base/file.h"
#include "base/output.h"
#include "cli/files.h"
#include "methods/pack.h"

static bool run(const struct args *args, struct lzhide_error *err)
{
    struct spec spec;
    struct buffer text = {0}, file = {0};
    struct encode_report report;
    bool ok = spec_parse(args_value(args, "method"), &spec, err) && check_files(args, true, err) &&
              file_read(args->operands[0], &text, err);
    struct encode_job job = {&spec, buffer_bytes(&text)};
    ok = ok && pack(&job, AS_GZIP, &file, NULL, &report, err) &&
         output_write(args_value(args, "output"), buffer_bytes(&file), err);
    buffer_free(&text);
    buffer_free(&file);
    return ok;
}

const struct command command_compress = {
    .name = "compress",
    .summary = "compress a file by any method, hiding nothing",
    .operands = "FILE",
    .description = "The DEFLATE methods write gzip or ZIP, which any tool opens. The others write "
                   "an lzhide file, for 'lzhide decompress'. 'lzhide list' says which is which.",
    .example = "lzhide compress -m idbe:dict=english.dict -o paper1.lzhide paper1",
    .min_operands = 1,
    .max_operands = 1,
    .options = {{"method", 'm', "SPEC", "the method, as name:key=value", .is_required = true},
                {"output", 'o', "OUT", "write here, not to standard output"}},
    .run = run,
};
