/* The dictionary as a text file, and as the bare list that a stream carries. */
#include <strings.h>

#include "base/file.h"
#include "base/ints.h"
#include "base/typed.h"
#include "methods/words/dictionary.h"

#define FORMAT_NAME "lzhide dictionary "
#define FORMAT_VERSION "1"

void dictionary_format(const struct dictionary *dictionary, struct buffer *file)
{
    buffer_printf(file, FORMAT_NAME FORMAT_VERSION "\n");
    buffer_append(file, dictionary->list.data, dictionary->list.nbytes);
}

/* Without its line feed. A last line that has none sets `overrun`. */
static struct bytes take_line(struct cursor *in)
{
    const uint8_t *end = memchr(in->rest.data, '\n', in->rest.nbytes);
    struct bytes line = cursor_take(in, end ? (size_t)(end - in->rest.data) : in->rest.nbytes);
    cursor_take(in, 1);
    return line;
}

bool dictionary_parse_list(struct bytes list, struct dictionary *dictionary,
                           struct lzhide_error *err)
{
    struct cursor in = {list};
    while (in.rest.nbytes)
        if (!dictionary_add(dictionary, take_line(&in), err))
            return false;
    return !in.overrun || fail(err, LZHIDE_BAD_DATA, "the last word has no end");
}

static bool is_space(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

static struct bytes without_spaces(struct bytes line)
{
    while (line.nbytes && is_space(line.data[0]))
        line = (struct bytes){line.data + 1, line.nbytes - 1};
    while (line.nbytes && is_space(line.data[line.nbytes - 1]))
        line.nbytes--;
    return line;
}

/* Is empty only at the end of the text. `number` counts the lines taken. */
static struct bytes take_filled_line(struct cursor *in, size_t *number)
{
    struct bytes line = bytes_of_string("");
    for (; !line.nbytes && in->rest.nbytes; ++*number)
        line = without_spaces(take_line(in));
    return line;
}

static bool check_first_line(struct bytes line, struct lzhide_error *err)
{
    struct cursor in = {line};
    struct bytes name = cursor_take(&in, strlen(FORMAT_NAME));
    if (in.overrun || strncasecmp((const char *)name.data, FORMAT_NAME, name.nbytes) != 0)
        return fail(err, LZHIDE_BAD_DATA,
                    "not a dictionary: its first line is not '" FORMAT_NAME FORMAT_VERSION
                    "'; make one with 'lzhide dict build', or open a sealed one with 'lzhide dict "
                    "open'");
    struct bytes version = without_spaces(in.rest);
    return bytes_equal(version, bytes_of_string(FORMAT_VERSION)) ||
           fail(err, LZHIDE_UNSUPPORTED,
                "dictionary format '%.*s': the file is damaged, or needs a newer lzhide",
                (int)min_of(version.nbytes, 20), (const char *)version.data);
}

static bool parse_lines(struct bytes text, struct dictionary *dictionary, struct lzhide_error *err)
{
    struct cursor in = {text};
    size_t number = 0;
    if (!check_first_line(take_filled_line(&in, &number), err))
        return false;
    for (struct bytes word; (word = take_filled_line(&in, &number)).nbytes;)
        if (!dictionary_add(dictionary, word, err))
            return fail_in(err, "line %zu", number);
    return true;
}

bool dictionary_parse(struct bytes file, struct dictionary *dictionary, struct lzhide_error *err)
{
    struct buffer text = {0};
    bool ok = typed_decode(file, &text, err) && parse_lines(buffer_bytes(&text), dictionary, err);
    buffer_free(&text);
    return ok;
}

bool dictionary_read(const char *path, struct dictionary *dictionary, struct lzhide_error *err)
{
    struct buffer file = {0};
    bool ok =
        file_read(path, &file, err) && (dictionary_parse(buffer_bytes(&file), dictionary, err) ||
                                        fail_in(err, "%s", file_label(path)));
    buffer_free(&file);
    return ok;
}
