#include "seal/key.h"

#include <openssl/rand.h>
#include <string.h>

#include "base/file.h"
#include "base/typed.h"

enum {
    MAX_KEY_FILE_NBYTES = 1 << 20,
    /* Reading a pipe would otherwise move the buffer, and leave a copy of the key behind. */
    KEY_ROOM_NBYTES = 1 << 17
};

bool key_generate(struct buffer *text, struct lzhide_error *err)
{
    struct secret random;
    if (RAND_priv_bytes(random.bytes, sizeof random.bytes) != 1)
        return fail_openssl(err, "drawing random bits");
    buffer_reserve(text, 2 * sizeof random.bytes + 1);
    for (size_t i = 0; i < 2 * sizeof random.bytes; i++)
        buffer_put_byte(text, "0123456789abcdef"[random.bytes[i / 2] >> (i % 2 ? 0 : 4) & 15]);
    buffer_put_byte(text, '\n');
    secret_wipe(&random);
    return buffer_ok(text, err);
}

static bool is_blank(uint8_t byte)
{
    return byte == '\n' || byte == ' ' || byte == '\t';
}

/* Editors and shells add blank lines and spaces at either end, and nobody sees them. */
static struct bytes trim(struct bytes text)
{
    while (text.nbytes && is_blank(text.data[text.nbytes - 1]))
        text.nbytes--;
    while (text.nbytes && is_blank(text.data[0])) {
        text.data++;
        text.nbytes--;
    }
    return text;
}

bool key_from_text(struct bytes raw, struct secret *key, struct lzhide_error *err)
{
    struct buffer decoded = {0};
    bool ok = typed_decode(raw, &decoded, err);
    struct bytes text = trim(buffer_bytes(&decoded));
    if (ok && text.nbytes == 0)
        ok = fail(err, LZHIDE_BAD_ARGUMENT, "the key is empty; make one with 'lzhide keygen'");
    if (ok) {
        struct hmac hmac;
        hmac_start(&hmac, "SHA256", bytes_of_string("lzhide key 1"));
        hmac_add(&hmac, text);
        ok = hmac_finish(&hmac, key->bytes, err);
    }
    buffer_wipe(&decoded);
    return ok;
}

bool key_read(const char *path, struct secret *key, struct lzhide_error *err)
{
    struct buffer raw = {0};
    buffer_reserve(&raw, KEY_ROOM_NBYTES);
    bool ok = file_read_at_most(path, MAX_KEY_FILE_NBYTES, &raw, err) &&
              (key_from_text(buffer_bytes(&raw), key, err) || fail_in(err, "%s", file_label(path)));
    buffer_wipe(&raw);
    return ok;
}
