#include "seal/watermark.h"

#include <openssl/crypto.h>

#include "base/ints.h"

enum {
    HEADER_NBYTES = WATERMARK_HEAD_NBYTES - FRAME_TAG_NBYTES,
    TIME_NBYTES = HEADER_NBYTES - 1
};

struct whereabouts whereabouts_of(bool is_deflate, const char *zip_entry)
{
    return zip_entry ? (struct whereabouts){'z', zip_entry}
                     : (struct whereabouts){is_deflate ? 'g' : 'l', ""};
}

size_t watermark_nbytes(struct watermark watermark)
{
    return watermark.uses_sha1 ? MAX_WATERMARK_NBYTES : WATERMARK_HEAD_NBYTES;
}

void watermark_start(struct hmac *hmac, const struct secret *key, bool uses_sha1)
{
    keyed_hmac_start(hmac, uses_sha1 ? "SHA1" : "SHA256", key,
                     uses_sha1 ? "watermark sha1" : "watermark sha256");
}

bool watermark_make(struct hmac *hmac, const struct secret *key, struct watermark watermark,
                    struct whereabouts where, uint8_t bytes[MAX_WATERMARK_NBYTES],
                    struct lzhide_error *err)
{
    uint8_t *header = bytes + FRAME_TAG_NBYTES, fields[5], tag[SHA256_NBYTES];
    header[0] = watermark.uses_sha1 ? FRAME_WATERMARK_SHA1_1 : FRAME_WATERMARK_SHA256_1;
    store_le(header + 1, (uint64_t)watermark.signed_at, TIME_NBYTES);

    /* The name's length comes after it, so that no text can pass for a part of a name. */
    store_le(fields, strlen(where.name), 4);
    fields[4] = (uint8_t)where.format;
    hmac_add(hmac, bytes_of_string(where.name));
    hmac_add(hmac, (struct bytes){fields, sizeof fields});
    hmac_add(hmac, (struct bytes){header, HEADER_NBYTES});
    if (!hmac_finish(hmac, tag, err))
        return false;
    memcpy(bytes, tag, FRAME_TAG_NBYTES);
    memcpy(bytes + WATERMARK_HEAD_NBYTES, tag + FRAME_TAG_NBYTES, SHA1_NBYTES - FRAME_TAG_NBYTES);
    OPENSSL_cleanse(tag, sizeof tag);
    return frame_mask(key, bytes, header, HEADER_NBYTES, err);
}

static bool does_not_hold(struct lzhide_error *err)
{
    return fail(err, LZHIDE_NOT_AUTHENTIC,
                "the watermark does not hold: the file was changed, or not signed with this key "
                "and method");
}

bool watermark_read(const struct secret *key, struct bytes hidden, struct watermark *watermark,
                    struct lzhide_error *err)
{
    uint8_t header[HEADER_NBYTES];
    if (hidden.nbytes < WATERMARK_HEAD_NBYTES)
        return does_not_hold(err);
    memcpy(header, hidden.data + FRAME_TAG_NBYTES, sizeof header);
    if (!frame_mask(key, hidden.data, header, sizeof header, err))
        return false;
    *watermark = (struct watermark){header[0] == FRAME_WATERMARK_SHA1_1,
                                    (int64_t)load_le(header + 1, TIME_NBYTES)};
    return ((watermark->uses_sha1 || header[0] == FRAME_WATERMARK_SHA256_1) &&
            hidden.nbytes >= watermark_nbytes(*watermark)) ||
           does_not_hold(err);
}

bool watermark_check(struct hmac *hmac, const struct secret *key, struct watermark watermark,
                     struct whereabouts where, struct bytes hidden, struct lzhide_error *err)
{
    uint8_t expected[MAX_WATERMARK_NBYTES];
    bool ok = watermark_make(hmac, key, watermark, where, expected, err) &&
              (CRYPTO_memcmp(expected, hidden.data, watermark_nbytes(watermark)) == 0 ||
               does_not_hold(err));
    OPENSSL_cleanse(expected, sizeof expected);
    return ok;
}
