/* What a key decides: the key streams, and LZS-77's permutation, against plain uses of OpenSSL. */
#include <openssl/bn.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>

#include "choice/bbs.h"
#include "choice/keystream.h"
#include "support/parses.h"

enum {
    STREAM_NBYTES = 4000, /* several refills */
    PRIME_NBYTES = 64,
    MAX_COUNT = 300
};

static struct secret derived(const struct secret *key, const char *use)
{
    struct secret child;
    require(HMAC(EVP_sha256(), key->bytes, sizeof key->bytes, (const uint8_t *)use, strlen(use),
                 child.bytes, NULL));
    return child;
}

static struct buffer stream_of(enum keystream_kind kind, const struct secret *key, const char *use)
{
    struct lzhide_error err;
    struct keystream stream;
    struct buffer bytes = {0};
    assert_ok(keystream_open(&stream, kind, key, use, &err));
    while (bytes.nbytes < STREAM_NBYTES)
        buffer_put_le(&bytes, keystream_word(&stream), 8);
    assert_ok(keystream_ok(&stream, &err));
    keystream_close(&stream);
    return bytes;
}

static void the_sha1_chain_hashes_its_last_digest(void **state)
{
    (void)state;
    struct secret key = secret_of_seed(1), seed = derived(&key, "labels");
    struct buffer chain = make_text(TEXT_ONE_BYTE, STREAM_NBYTES, 0);
    SHA1(seed.bytes, sizeof seed.bytes, chain.data);
    for (size_t at = SHA1_NBYTES; at < STREAM_NBYTES; at += SHA1_NBYTES)
        SHA1(chain.data + at - SHA1_NBYTES, SHA1_NBYTES, chain.data + at);
    assert_same_and_free(stream_of(KEYSTREAM_SHA1, &key, "labels"), chain);
}

static void the_aes_stream_enciphers_a_counter(void **state)
{
    (void)state;
    struct secret key = secret_of_seed(2), seed = derived(&key, "rotations");
    struct buffer blocks = {0};
    for (uint64_t counter = 0; blocks.nbytes < STREAM_NBYTES; counter++) {
        buffer_put_le(&blocks, 0, 8);
        buffer_put_le(&blocks, __builtin_bswap64(counter), 8);
    }
    int nbytes;
    EVP_CIPHER_CTX *cipher = EVP_CIPHER_CTX_new();
    require(cipher && EVP_EncryptInit(cipher, EVP_aes_256_ecb(), seed.bytes, NULL) &&
            EVP_EncryptUpdate(cipher, blocks.data, &nbytes, blocks.data, STREAM_NBYTES));
    EVP_CIPHER_CTX_free(cipher);
    assert_same_and_free(stream_of(KEYSTREAM_AES, &key, "rotations"), blocks);
}

/* H(key, data), as a number. The caller frees it. */
static BIGNUM *hashed(struct secret key, struct bytes data, size_t nbytes)
{
    uint8_t digest[2 * PRIME_NBYTES];
    EVP_MD_CTX *hash = EVP_MD_CTX_new();
    require(hash && EVP_DigestInit(hash, EVP_shake256()) &&
            EVP_DigestUpdate(hash, key.bytes, sizeof key.bytes) &&
            EVP_DigestUpdate(hash, data.data, data.nbytes) &&
            EVP_DigestFinalXOF(hash, digest, nbytes));
    EVP_MD_CTX_free(hash);
    return BN_bin2bn(digest, (int)nbytes, NULL);
}

static BIGNUM *blum_prime(const struct secret *key, const char *name)
{
    BIGNUM *prime = hashed(derived(key, "bbs modulus"), bytes_of_string(name), PRIME_NBYTES);
    require(prime && BN_set_bit(prime, 8 * PRIME_NBYTES - 1));
    while (BN_mod_word(prime, 4) != 3 || BN_check_prime(prime, NULL, NULL) != 1)
        require(BN_add_word(prime, 1));
    return prime;
}

/* Section 2 of the paper: a_j = a_(j-1)^2 mod n, and b_j = EXTRACT(S, a_j mod (j + 1)). */
static void permute_as_the_paper_does(BIGNUM *a, const BIGNUM *modulus, BN_CTX *scratch,
                                      size_t count, uint32_t *b)
{
    uint32_t set[MAX_COUNT];
    size_t draws[MAX_COUNT];
    for (uint32_t j = 0; j < count; j++) {
        set[j] = j;
        draws[j] = BN_mod_word(a, j + 1);
        require(BN_mod_sqr(a, a, modulus, scratch));
    }
    for (size_t j = count; j--;) {
        b[j] = set[draws[j]];
        memmove(set + draws[j], set + draws[j] + 1, (j - draws[j]) * sizeof *set);
    }
}

static void bbs_and_extract_follow_the_paper(void **state)
{
    (void)state;
    static const size_t COUNTS[] = {2, 1, MAX_COUNT, 5, 64, 65, 3};
    struct lzhide_error err;
    struct secret key = secret_of_seed(3);
    BN_CTX *scratch = BN_CTX_new();
    BIGNUM *p = blum_prime(&key, "p"), *q = blum_prime(&key, "q"), *modulus = BN_new();
    require(scratch && modulus && BN_mul(modulus, p, q, scratch));
    struct bbs *bbs = bbs_new(&key, &err);
    assert_ok(bbs != NULL);
    for (size_t i = 0; i < COUNT_OF(COUNTS); i++) {
        struct buffer positions = make_text(TEXT_RANDOM, 4 * (COUNTS[i] + 1), i);
        BIGNUM *seed =
            hashed(derived(&key, "bbs seed"), buffer_bytes(&positions), 2 * PRIME_NBYTES);
        uint32_t expected[MAX_COUNT];
        permute_as_the_paper_does(seed, modulus, scratch, COUNTS[i], expected);
        const uint32_t *b = bbs_permutation(bbs, buffer_bytes(&positions), COUNTS[i], &err);
        assert_ok(b != NULL);
        assert_memory_equal(b, expected, COUNTS[i] * sizeof *b);
        BN_free(seed);
        buffer_free(&positions);
    }
    bbs_free(bbs);
    BN_free(p);
    BN_free(q);
    BN_free(modulus);
    BN_CTX_free(scratch);
}

/* Each of the 24 orders is expected 200 times; the margin is five standard deviations. */
static void all_permutations_are_equally_likely(void **state)
{
    (void)state;
    struct lzhide_error err;
    struct secret key = secret_of_seed(4);
    struct bbs *bbs = bbs_new(&key, &err);
    assert_ok(bbs != NULL);
    unsigned nseen[256] = {0}, norders = 0;
    for (uint32_t i = 0; i < 24 * 200; i++) {
        uint8_t position[4];
        store_le(position, i, sizeof position);
        const uint32_t *b =
            bbs_permutation(bbs, (struct bytes){position, sizeof position}, 4, &err);
        require(b && (1 << b[0] | 1 << b[1] | 1 << b[2] | 1 << b[3]) == 15);
        nseen[b[0] << 6 | b[1] << 4 | b[2] << 2 | b[3]]++;
    }
    for (size_t order = 0; order < COUNT_OF(nseen); order++)
        norders += nseen[order] >= 130 && nseen[order] <= 270;
    assert_int_equal(norders, 24);
    bbs_free(bbs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sha1_chain_hashes_its_last_digest),
        cmocka_unit_test(the_aes_stream_enciphers_a_counter),
        cmocka_unit_test(bbs_and_extract_follow_the_paper),
        cmocka_unit_test(all_permutations_are_equally_likely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
