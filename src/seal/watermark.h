/*
 * Watermarks: an HMAC of a text, of the place where it unpacks, and of the time of signing.
 *
 *   tag (16)   masked: version (1), seconds since 1970 (5)   for SHA-1, the tag's last 4 bytes
 */
#ifndef SEAL_WATERMARK_H
#define SEAL_WATERMARK_H

#include "seal/frame.h"

enum {
    WATERMARK_HEAD_NBYTES = FRAME_TAG_NBYTES + 6,
    MAX_WATERMARK_NBYTES = WATERMARK_HEAD_NBYTES + SHA1_NBYTES - FRAME_TAG_NBYTES
};

/* The end of the year 9999. */
#define MAX_SIGNING_TIME 253402300799

struct watermark {
    bool uses_sha1; /* IH-ZIP's HMAC-SHA1, rather than HMAC-SHA256 cut to 128 bits */
    int64_t signed_at;
};

/* What a watermark vouches for besides the text. */
struct whereabouts {
    char format; /* 'g' for gzip, 'z' for ZIP, 'l' for our own container */
    const char *name;
};

/* `zip_entry` is NULL for gzip and for our own container. */
struct whereabouts whereabouts_of(bool is_deflate, const char *zip_entry);

size_t watermark_nbytes(struct watermark watermark);

/* Starts the HMAC. Add the text, and then call one of the two below, which finish it. */
void watermark_start(struct hmac *hmac, const struct secret *key, bool uses_sha1);

bool watermark_make(struct hmac *hmac, const struct secret *key, struct watermark watermark,
                    struct whereabouts where, uint8_t bytes[MAX_WATERMARK_NBYTES],
                    struct lzhide_error *err);

/* `hidden` must have passed watermark_read(). Fails with LZHIDE_NOT_AUTHENTIC. */
bool watermark_check(struct hmac *hmac, const struct secret *key, struct watermark watermark,
                     struct whereabouts where, struct bytes hidden, struct lzhide_error *err);

/* What the hidden bytes claim. Fails with LZHIDE_NOT_AUTHENTIC unless a whole tag is there. */
bool watermark_read(const struct secret *key, struct bytes hidden, struct watermark *watermark,
                    struct lzhide_error *err);

#endif
