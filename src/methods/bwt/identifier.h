/* How a stream names the dictionary or key document that it needs. */
#ifndef METHODS_BWT_IDENTIFIER_H
#define METHODS_BWT_IDENTIFIER_H

#include "base/digest.h"
#include "base/ints.h"

enum {
    IDENTIFIER_NBYTES = 4
};

/*
 * The first bytes of the SHA-256, which "%08x" prints as sha256sum does. It is there to name a
 * slip; the container's checksum of the text catches whatever passes it.
 */
static inline bool identifier_of(struct bytes contents, uint32_t *identifier,
                                 struct lzhide_error *err)
{
    uint8_t digest[SHA256_NBYTES];
    if (!digest_sha256(contents, digest, err))
        return false;
    *identifier = __builtin_bswap32((uint32_t)load_le(digest, IDENTIFIER_NBYTES));
    return true;
}

#endif
