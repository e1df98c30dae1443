#include "base/secret.h"

#include <openssl/crypto.h>

#include "base/ints.h"

bool secret_derive(const struct secret *parent, const char *use, struct secret *child,
                   struct lzhide_error *err)
{
    struct hmac hmac;
    hmac_start(&hmac, "SHA256", secret_bytes(parent));
    hmac_add(&hmac, bytes_of_string(use));
    return hmac_finish(&hmac, child->bytes, err);
}

struct secret secret_of_seed(uint64_t seed)
{
    struct secret secret = {{0}};
    store_le(secret.bytes, seed, 8);
    return secret;
}

void secret_wipe(struct secret *secret)
{
    OPENSSL_cleanse(secret, sizeof *secret);
}
