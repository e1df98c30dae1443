#include "support/streams.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/output.h"

struct scratch_file scratch_file_of(struct bytes contents)
{
    struct lzhide_error err;
    struct scratch_file file;
    const char *folder = getenv("TMPDIR");
    snprintf(file.path, sizeof file.path, "%s/lzhide-test-XXXXXX", folder ? folder : "/tmp");
    int fd = mkstemp(file.path);
    require(fd >= 0);
    close(fd);
    assert_ok(output_write(file.path, contents, &err));
    return file;
}

struct buffer round_trip_stream(const struct spec *spec, struct bytes text,
                                struct encode_report *report)
{
    struct lzhide_error err;
    struct buffer stream = {0}, decoded = {0};
    *report = (struct encode_report){0};
    assert_ok(spec->method->encode(&(struct encode_job){spec, text}, &stream, report, &err));
    struct decode_job job = {spec, buffer_bytes(&stream), text.nbytes};
    assert_ok(spec->method->decode(&job, &decoded, &err));
    assert_true(bytes_equal(buffer_bytes(&decoded), text));
    buffer_free(&decoded);
    return stream;
}

static void collect_line(void *lines, const char *line)
{
    buffer_printf(lines, "%s ", line);
}

struct buffer inspect_stream(const struct spec *spec, struct bytes stream, size_t text_nbytes)
{
    struct lzhide_error err;
    struct buffer lines = {0};
    struct decode_job job = {spec, stream, text_nbytes};
    assert_ok(spec->method->inspect(&job, &(struct printer){collect_line, &lines}, &err));
    return lines;
}

/* Decodes from a copy without a spare byte, so that ASan sees any over-read. */
static bool decodes(const struct spec *spec, struct bytes stream, size_t text_nbytes)
{
    struct lzhide_error err = {0};
    struct buffer copy = make_text(TEXT_ONE_BYTE, stream.nbytes, 0), text = {0}, lines = {0};
    memcpy(copy.data, stream.data, stream.nbytes);
    struct decode_job job = {spec, buffer_bytes(&copy), text_nbytes};
    bool ok = spec->method->decode(&job, &text, &err);
    assert_true(ok || err.result == LZHIDE_BAD_DATA || err.result == LZHIDE_BAD_ARGUMENT);
    assert_true(text.nbytes <= text_nbytes);
    bool is_listed = spec->method->inspect(&job, &(struct printer){collect_line, &lines}, &err);
    assert_true(is_listed || !ok);
    buffer_free(&copy);
    buffer_free(&text);
    buffer_free(&lines);
    return ok;
}

void check_damaged_streams(const struct spec *spec, struct bytes text)
{
    struct encode_report report;
    struct buffer stream = round_trip_stream(spec, text, &report);
    struct rng rng = {1};
    for (size_t at = 0; at < stream.nbytes; at++) {
        assert_false(decodes(spec, (struct bytes){stream.data, at}, text.nbytes));
        uint8_t change = (uint8_t)(1 + rng_below(&rng, 255));
        stream.data[at] ^= change;
        decodes(spec, buffer_bytes(&stream), text.nbytes);
        stream.data[at] ^= change;
    }
    assert_false(decodes(spec, buffer_bytes(&stream), text.nbytes - 1));
    buffer_put_byte(&stream, 0);
    assert_false(decodes(spec, buffer_bytes(&stream), text.nbytes));
    buffer_free(&stream);
}
