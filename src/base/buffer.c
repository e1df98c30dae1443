#include "base/buffer.h"

#include <openssl/crypto.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/ints.h"

struct bytes bytes_of_string(const char *string)
{
    return (struct bytes){(const uint8_t *)string, strlen(string)};
}

bool bytes_equal(struct bytes a, struct bytes b)
{
    return a.nbytes == b.nbytes && (a.nbytes == 0 || memcmp(a.data, b.data, a.nbytes) == 0);
}

uint8_t *buffer_reserve(struct buffer *buffer, size_t nbytes)
{
    if (buffer->out_of_memory)
        return NULL;
    if (!buffer->data || nbytes > buffer->capacity - buffer->nbytes) {
        size_t needed = buffer->nbytes + nbytes;
        size_t capacity = max_of(max_of(needed, 64), buffer->capacity + buffer->capacity / 2);
        uint8_t *data = needed < nbytes ? NULL : realloc(buffer->data, capacity);
        if (!data) {
            buffer->out_of_memory = true;
            return NULL;
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    return buffer->data + buffer->nbytes;
}

void *buffer_extend(struct buffer *buffer, size_t nbytes)
{
    uint8_t *end = buffer_reserve(buffer, nbytes);
    if (end)
        buffer->nbytes += nbytes;
    return end;
}

void buffer_append(struct buffer *buffer, const void *data, size_t nbytes)
{
    void *end = buffer_extend(buffer, nbytes);
    if (end && nbytes)
        memcpy(end, data, nbytes);
}

void buffer_put_byte(struct buffer *buffer, uint8_t byte)
{
    uint8_t *end = buffer_extend(buffer, 1);
    if (end)
        *end = byte;
}

void buffer_put_le(struct buffer *buffer, uint64_t value, unsigned nbytes)
{
    uint8_t *end = buffer_extend(buffer, nbytes);
    if (end)
        store_le(end, value, nbytes);
}

void buffer_put_varint(struct buffer *buffer, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        buffer_put_byte(buffer, (uint8_t)(value | 0x80));
    buffer_put_byte(buffer, (uint8_t)value);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    for (size_t room = 128;;) {
        char *end = (char *)buffer_reserve(buffer, room);
        if (!end)
            return;
        va_list args;
        va_start(args, format);
        int length = vsnprintf(end, room, format, args);
        va_end(args);
        if (length < 0) {
            buffer->out_of_memory = true;
        } else if ((size_t)length < room) {
            buffer->nbytes += (size_t)length;
            return;
        }
        room = (size_t)length + 1;
    }
}

const char *buffer_string(struct buffer *buffer)
{
    uint8_t *end = buffer_reserve(buffer, 1);
    if (!end)
        return "";
    *end = '\0';
    return (const char *)buffer->data;
}

struct bytes buffer_bytes(const struct buffer *buffer)
{
    return (struct bytes){buffer->data ? buffer->data : (const uint8_t *)"", buffer->nbytes};
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}

void buffer_wipe(struct buffer *buffer)
{
    if (buffer->data)
        OPENSSL_cleanse(buffer->data, buffer->capacity);
    buffer_free(buffer);
}

struct bytes cursor_take(struct cursor *cursor, uint64_t nbytes)
{
    if (cursor->overrun || nbytes > cursor->rest.nbytes) {
        cursor->overrun = true;
        return bytes_of_string("");
    }
    struct bytes taken = {cursor->rest.data, nbytes};
    cursor->rest.data += nbytes;
    cursor->rest.nbytes -= nbytes;
    return taken;
}

uint64_t cursor_le(struct cursor *cursor, unsigned nbytes)
{
    struct bytes field = cursor_take(cursor, nbytes);
    return cursor->overrun ? 0 : load_le(field.data, nbytes);
}

uint64_t cursor_varint(struct cursor *cursor)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 63; shift += 7) {
        uint64_t byte = cursor_le(cursor, 1);
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80)
            break;
    }
    return value;
}
