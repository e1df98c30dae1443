#include "seal/fragments.h"

#include <openssl/evp.h>
#include <openssl/rand.h>
#include <zlib.h>

#include "base/ints.h"

static const uint8_t MAGIC[] = {0x89, 'L', 'Z', 's'};

enum {
    SEALED_VERSION = 1,
    SALT_NBYTES = 16,
    FILE_HEADER_NBYTES = sizeof MAGIC + 1 + SALT_NBYTES,
    FRAGMENT_HEADER_NBYTES = 7, /* number (4), flags (1), length of the body (2) */
    NONCE_NBYTES = 12,
    TAG_NBYTES = 16,
    IS_LAST = 1,
    IS_COMPRESSED = 2
};

bool fragments_are(struct bytes file)
{
    return file.nbytes >= sizeof MAGIC && memcmp(file.data, MAGIC, sizeof MAGIC) == 0;
}

/* Each file has its own key, so nonces never repeat and no fragment fits into another file. */
static bool derive_file_key(const struct secret *key, struct bytes file_header,
                            struct secret *file_key, struct lzhide_error *err)
{
    struct secret transfer_key;
    if (!secret_derive(key, "sealed fragments 1", &transfer_key, err))
        return false;
    struct hmac hmac;
    hmac_start(&hmac, "SHA256", secret_bytes(&transfer_key));
    hmac_add(&hmac, file_header);
    secret_wipe(&transfer_key);
    return hmac_finish(&hmac, file_key->bytes, err);
}

/*
 * Runs AES-GCM over a body, up to its tag. The fragment's header is the nonce, which makes the tag
 * vouch for it too. The caller frees the result; NULL is a failure.
 */
static EVP_CIPHER_CTX *run_cipher(const struct secret *file_key, const uint8_t *header,
                                  struct bytes from, uint8_t *to, bool encrypts)
{
    uint8_t nonce[NONCE_NBYTES] = {0};
    memcpy(nonce, header, FRAGMENT_HEADER_NBYTES);
    EVP_CIPHER_CTX *cipher = EVP_CIPHER_CTX_new();
    int nbytes;
    if (cipher &&
        EVP_CipherInit_ex(cipher, EVP_aes_256_gcm(), NULL, file_key->bytes, nonce, encrypts) == 1 &&
        EVP_CipherUpdate(cipher, to, &nbytes, from.data, (int)from.nbytes) == 1)
        return cipher;
    EVP_CIPHER_CTX_free(cipher);
    return NULL;
}

static bool put_fragment(const struct secret *file_key, uint32_t number, unsigned flags,
                         struct bytes body, struct buffer *sealed, struct lzhide_error *err)
{
    uint8_t *header = buffer_extend(sealed, FRAGMENT_HEADER_NBYTES + body.nbytes + TAG_NBYTES);
    if (!header)
        return fail_memory(err);
    store_le(header, number, 4);
    store_le(header + 4, flags, 1);
    store_le(header + 5, body.nbytes, 2);
    uint8_t *encrypted = header + FRAGMENT_HEADER_NBYTES, *tag = encrypted + body.nbytes;
    EVP_CIPHER_CTX *cipher = run_cipher(file_key, header, body, encrypted, true);
    int nbytes;
    bool ok = cipher && EVP_CipherFinal_ex(cipher, tag, &nbytes) == 1 &&
              EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_AEAD_GET_TAG, TAG_NBYTES, tag) == 1;
    EVP_CIPHER_CTX_free(cipher);
    return ok || fail_openssl(err, "sealing a fragment");
}

static bool seal_fragment(const struct secret *file_key, uint32_t number, struct cursor *plain,
                          struct buffer *sealed, struct lzhide_error *err)
{
    struct bytes body = cursor_take(plain, min_of(plain->rest.nbytes, FRAGMENT_NBYTES));
    unsigned flags = plain->rest.nbytes ? 0 : IS_LAST;
    uint8_t compressed[FRAGMENT_NBYTES];
    uLongf nbytes = sizeof compressed;
    if (compress2(compressed, &nbytes, body.data, body.nbytes, Z_BEST_COMPRESSION) == Z_OK &&
        nbytes < body.nbytes) {
        body = (struct bytes){compressed, nbytes};
        flags |= IS_COMPRESSED;
    }
    bool ok = put_fragment(file_key, number, flags, body, sealed, err);
    OPENSSL_cleanse(compressed, sizeof compressed);
    return ok;
}

bool fragments_seal(const struct secret *key, struct bytes plain, struct buffer *sealed,
                    struct lzhide_error *err)
{
    uint8_t header[FILE_HEADER_NBYTES];
    memcpy(header, MAGIC, sizeof MAGIC);
    header[sizeof MAGIC] = SEALED_VERSION;
    if (RAND_bytes(header + sizeof MAGIC + 1, SALT_NBYTES) != 1)
        return fail_openssl(err, "drawing random bits");
    buffer_append(sealed, header, sizeof header);

    struct secret file_key;
    struct cursor in = {plain};
    bool ok = derive_file_key(key, (struct bytes){header, sizeof header}, &file_key, err);
    /* An empty file gets a fragment too, or dropping every fragment would pass for one. */
    for (uint32_t number = 1; ok && (number == 1 || in.rest.nbytes); number++)
        ok = seal_fragment(&file_key, number, &in, sealed, err);
    secret_wipe(&file_key);
    return ok;
}

struct fragment {
    struct bytes header, body, tag;
    uint32_t number;
    unsigned flags;
};

#define fail_seal(err, ...) fail(err, LZHIDE_NOT_AUTHENTIC, "the seal does not hold: " __VA_ARGS__)

static bool take_fragment(struct cursor *in, uint32_t expected, struct fragment *fragment,
                          struct lzhide_error *err)
{
    if (!in->rest.nbytes)
        return fail_seal(err, "fragment %u is missing; the file is cut short", expected);
    fragment->header = cursor_take(in, FRAGMENT_HEADER_NBYTES);
    struct cursor header = {fragment->header};
    fragment->number = (uint32_t)cursor_le(&header, 4);
    fragment->flags = (unsigned)cursor_le(&header, 1);
    uint64_t nbytes = cursor_le(&header, 2);
    if (nbytes > FRAGMENT_NBYTES)
        return fail_seal(err, "fragment %u was changed", expected);
    fragment->body = cursor_take(in, nbytes);
    fragment->tag = cursor_take(in, TAG_NBYTES);
    return !in->overrun || fail_seal(err, "fragment %u is cut short or was changed", expected);
}

/* The number is believed only once the tag has vouched for it. */
static bool decrypt(const struct secret *file_key, const struct fragment *fragment,
                    uint32_t expected, uint8_t *body, struct lzhide_error *err)
{
    EVP_CIPHER_CTX *cipher =
        run_cipher(file_key, fragment->header.data, fragment->body, body, false);
    if (!cipher)
        return fail_openssl(err, "opening a fragment");
    uint8_t tag[TAG_NBYTES];
    memcpy(tag, fragment->tag.data, sizeof tag);
    int nbytes;
    bool holds = EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_AEAD_SET_TAG, TAG_NBYTES, tag) == 1 &&
                 EVP_CipherFinal_ex(cipher, tag, &nbytes) == 1;
    EVP_CIPHER_CTX_free(cipher);
    if (!holds)
        return fail_seal(err, "%sfragment %u was changed",
                         expected == 1 ? "the key is wrong, or " : "", expected);
    if (fragment->number < expected)
        return fail_seal(err, "fragment %u is repeated", fragment->number);
    if (fragment->number > expected)
        return fail_seal(err, "fragment %u is missing or out of order; fragment %u is in its place",
                         expected, fragment->number);
    return true;
}

static bool append_body(struct bytes body, unsigned flags, struct buffer *plain,
                        struct lzhide_error *err)
{
    uint8_t *to = buffer_reserve(plain, FRAGMENT_NBYTES);
    uLongf nbytes = flags & IS_COMPRESSED ? FRAGMENT_NBYTES : body.nbytes;
    if (!to)
        return fail_memory(err);
    if (!(flags & IS_COMPRESSED))
        memcpy(to, body.data, nbytes);
    else if (uncompress(to, &nbytes, body.data, body.nbytes) != Z_OK)
        return fail(err, LZHIDE_BAD_DATA, "a fragment does not inflate");
    plain->nbytes += nbytes;
    return plain->nbytes <= LZHIDE_MAX_TEXT_NBYTES ||
           fail(err, LZHIDE_TOO_LARGE, "the contents are over the limit of 2 GiB - 1 bytes");
}

static bool open_fragments(const struct secret *file_key, struct cursor *in, struct buffer *plain,
                           struct lzhide_error *err)
{
    uint8_t body[FRAGMENT_NBYTES];
    struct fragment fragment = {0};
    bool ok = true;
    for (uint32_t number = 1; ok && !(fragment.flags & IS_LAST); number++)
        ok = take_fragment(in, number, &fragment, err) &&
             decrypt(file_key, &fragment, number, body, err) &&
             append_body((struct bytes){body, fragment.body.nbytes}, fragment.flags, plain, err);
    OPENSSL_cleanse(body, sizeof body);
    return ok && (!in->rest.nbytes ||
                  fail_seal(err, "%zu bytes follow the last fragment", in->rest.nbytes));
}

bool fragments_open(const struct secret *key, struct bytes sealed, struct buffer *plain,
                    struct lzhide_error *err)
{
    if (!fragments_are(sealed))
        return fail(err, LZHIDE_BAD_DATA, "not a file that 'lzhide dict seal' wrote");
    struct cursor in = {sealed};
    struct bytes header = cursor_take(&in, FILE_HEADER_NBYTES);
    if (in.overrun)
        return fail_seal(err, "the file is cut short in its header");
    if (header.data[sizeof MAGIC] != SEALED_VERSION)
        return fail(err, LZHIDE_UNSUPPORTED,
                    "seal version %u: the file is damaged, or needs a newer lzhide",
                    header.data[sizeof MAGIC]);

    struct secret file_key;
    bool ok =
        derive_file_key(key, header, &file_key, err) && open_fragments(&file_key, &in, plain, err);
    secret_wipe(&file_key);
    if (!ok)
        buffer_wipe(plain);
    return ok;
}
