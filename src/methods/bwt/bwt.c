/* `bwt`: the pipeline alone, which the word transforms `star` and `idbe` are held against. */
#include "methods/bwt/damage.h"
#include "methods/bwt/pipeline.h"

static bool encode(const struct encode_job *job, struct buffer *out, struct encode_report *report,
                   struct lzhide_error *err)
{
    (void)report;
    return pipeline_encode(job->text, spec_number(job->spec, "block"), out, err);
}

static bool read_stream(const struct decode_job *job, struct buffer *text,
                        const struct printer *printer, struct lzhide_error *err)
{
    struct cursor in = {job->stream};
    return pipeline_decode(&in, job->text_nbytes, text, printer, err) && check_at_end(&in, err);
}

static bool decode(const struct decode_job *job, struct buffer *text, struct lzhide_error *err)
{
    return read_stream(job, text, NULL, err);
}

static bool inspect(const struct decode_job *job, const struct printer *printer,
                    struct lzhide_error *err)
{
    struct buffer text = {0};
    bool ok = read_stream(job, &text, printer, err);
    buffer_free(&text);
    return ok;
}

const struct method method_bwt = {
    .name = "bwt",
    .help = "Burrows-Wheeler transform, move-to-front, run lengths and arithmetic coding",
    .params = {BLOCK_PARAM},
    .encode = encode,
    .decode = decode,
    .inspect = inspect,
};
