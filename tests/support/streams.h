/* For the tests of methods whose streams go into our own container. */
#ifndef TESTS_SUPPORT_STREAMS_H
#define TESTS_SUPPORT_STREAMS_H

#include "support/support.h"

/* A file for `dict=` or `doc=`. Remove it with unlink(). */
struct scratch_file {
    char path[1024];
};

struct scratch_file scratch_file_of(struct bytes contents);

/* Returns the bare stream, which the caller frees, once it has decoded to the text. */
struct buffer round_trip_stream(const struct spec *spec, struct bytes text,
                                struct encode_report *report);

/* The lines that `inspect` prints, each followed by a space. The caller frees them. */
struct buffer inspect_stream(const struct spec *spec, struct bytes stream, size_t text_nbytes);

/*
 * With no checksum before the decoder: every cut of the stream is refused, as is an added byte,
 * and no changed byte makes the decoder or the inspector misbehave.
 */
void check_damaged_streams(const struct spec *spec, struct bytes text);

#endif
