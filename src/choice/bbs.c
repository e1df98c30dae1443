#include "choice/bbs.h"

#include <openssl/bn.h>
#include <openssl/evp.h>
#include <stdlib.h>

#include "base/rank_set.h"

enum {
    PRIME_NBYTES = 64,
    MODULUS_NBYTES = 2 * PRIME_NBYTES
};

struct bbs {
    struct secret seed_key;
    EVP_MD *shake;
    BN_CTX *scratch;
    BN_MONT_CTX *montgomery;
    BIGNUM *modulus, *state, *value;
    struct buffer permutation;
};

/* The paper's H: SHAKE-256 of a key and data, read as a number of `nbytes` bytes. */
static bool hash_to_number(const struct bbs *bbs, const struct secret *key, struct bytes data,
                           size_t nbytes, BIGNUM *number)
{
    uint8_t digest[MODULUS_NBYTES];
    EVP_MD_CTX *hash = EVP_MD_CTX_new();
    bool ok = hash && EVP_DigestInit_ex(hash, bbs->shake, NULL) &&
              EVP_DigestUpdate(hash, key->bytes, sizeof key->bytes) &&
              EVP_DigestUpdate(hash, data.data, data.nbytes) &&
              EVP_DigestFinalXOF(hash, digest, nbytes) && BN_bin2bn(digest, (int)nbytes, number);
    EVP_MD_CTX_free(hash);
    OPENSSL_cleanse(digest, sizeof digest);
    return ok;
}

/* The first prime that is 3 modulo 4, upwards from a keyed number of full length. */
static bool find_prime(const struct bbs *bbs, const struct secret *key, const char *name,
                       BIGNUM *prime)
{
    if (!hash_to_number(bbs, key, bytes_of_string(name), PRIME_NBYTES, prime) ||
        !BN_set_bit(prime, 0) || !BN_set_bit(prime, 1) || !BN_set_bit(prime, 8 * PRIME_NBYTES - 1))
        return false;
    int verdict;
    while ((verdict = BN_check_prime(prime, bbs->scratch, NULL)) == 0)
        if (!BN_add_word(prime, 4))
            return false;
    return verdict == 1;
}

static bool make_modulus(struct bbs *bbs, const struct secret *key)
{
    bbs->shake = EVP_MD_fetch(NULL, "SHAKE256", NULL);
    bbs->scratch = BN_CTX_secure_new();
    bbs->montgomery = BN_MONT_CTX_new();
    bbs->modulus = BN_new();
    bbs->state = BN_new();
    bbs->value = BN_new();
    return bbs->shake && bbs->scratch && bbs->montgomery && bbs->modulus && bbs->state &&
           bbs->value && find_prime(bbs, key, "p", bbs->state) &&
           find_prime(bbs, key, "q", bbs->value) &&
           BN_mul(bbs->modulus, bbs->state, bbs->value, bbs->scratch) &&
           BN_MONT_CTX_set(bbs->montgomery, bbs->modulus, bbs->scratch);
}

struct bbs *bbs_new(const struct secret *key, struct lzhide_error *err)
{
    struct bbs *bbs = calloc(1, sizeof *bbs);
    struct secret modulus_key;
    bool ok = (bbs || fail_memory(err)) && secret_derive(key, "bbs seed", &bbs->seed_key, err) &&
              secret_derive(key, "bbs modulus", &modulus_key, err) &&
              (make_modulus(bbs, &modulus_key) || fail_openssl(err, "the BBS modulus"));
    secret_wipe(&modulus_key);
    if (ok)
        return bbs;
    bbs_free(bbs);
    return NULL;
}

void bbs_free(struct bbs *bbs)
{
    if (!bbs)
        return;
    secret_wipe(&bbs->seed_key);
    EVP_MD_free(bbs->shake);
    BN_CTX_free(bbs->scratch);
    BN_MONT_CTX_free(bbs->montgomery);
    BN_clear_free(bbs->modulus);
    BN_clear_free(bbs->state);
    BN_clear_free(bbs->value);
    buffer_wipe(&bbs->permutation);
    free(bbs);
}

/* Sets draws[j] to a_j mod (j + 1). */
static bool draw(struct bbs *bbs, struct bytes positions, size_t count, uint32_t *draws)
{
    if (!hash_to_number(bbs, &bbs->seed_key, positions, MODULUS_NBYTES, bbs->value) ||
        !BN_mod(bbs->state, bbs->value, bbs->modulus, bbs->scratch) ||
        !BN_to_montgomery(bbs->state, bbs->state, bbs->montgomery, bbs->scratch))
        return false;
    draws[0] = 0;
    for (size_t j = 1; j < count; j++) {
        if (!BN_mod_mul_montgomery(bbs->state, bbs->state, bbs->state, bbs->montgomery,
                                   bbs->scratch) ||
            !BN_from_montgomery(bbs->value, bbs->state, bbs->montgomery, bbs->scratch))
            return false;
        draws[j] = (uint32_t)BN_mod_word(bbs->value, j + 1);
    }
    return true;
}

const uint32_t *bbs_permutation(struct bbs *bbs, struct bytes positions, size_t count,
                                struct lzhide_error *err)
{
    uint32_t *b = (uint32_t *)buffer_reserve(&bbs->permutation, (count + 1) * sizeof *b);
    struct rank_set rest = {0};
    bool ok = (b || fail_memory(err)) && rank_set_init(&rest, count, err) &&
              (draw(bbs, positions, count, b) || fail_openssl(err, "BBS"));
    for (size_t j = 0; ok && j < count; j++)
        rank_set_add(&rest, j);
    for (size_t j = count; ok && j--;) {
        b[j] = (uint32_t)rank_set_select(&rest, b[j]); /* EXTRACT */
        rank_set_remove(&rest, b[j]);
    }
    rank_set_free(&rest);
    return ok ? b : NULL;
}
