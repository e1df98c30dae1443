/* Reads a text in the layout of `--help` back into a command's row, cutting it up in place. */
#include <string.h>

#include "base/typed.h"
#include "describe.h"

/* Ends the string at `mark`, and returns what follows the mark. NULL passes through. */
static char *cut(char *text, const char *mark)
{
    char *at = text ? strstr(text, mark) : NULL;
    if (!at)
        return NULL;
    *at = '\0';
    return at + strlen(mark);
}

/* Joins the lines that only continue an option's help: they are indented further than any name. */
static void join_continuations(char *text)
{
    static const char CONTINUATION[] = "\n        ";
    for (char *at; (at = strstr(text, CONTINUATION));) {
        const char *rest = at + strspn(at, "\n ");
        *at = ' ';
        memmove(at + 1, rest, strlen(rest) + 1);
    }
}

/* "  -o, --output FILE   what it does" */
static bool parse_option(char *line, struct cli_option *option)
{
    char *name = cut(line, "--"), *help = cut(name, "  ");
    if (!help)
        return false;
    const char *dash = strchr(line, '-');
    *option = (struct cli_option){name, 0, cut(name, " "), help + strspn(help, " ")};
    if (dash)
        option->letter = dash[1];
    return true;
}

bool help_file_read(const char *path, struct help_file *help, struct lzhide_error *err)
{
    if (!typed_read(path, &help->strings, err))
        return false;
    buffer_put_byte(&help->strings, '\0');
    if (!buffer_ok(&help->strings, err))
        return false;

    char *name = cut((char *)help->strings.data, "Usage: "), *operands = cut(name, " ");
    char *description = cut(operands, "\n\n"), *options = cut(description, "\n\nOptions:\n");
    char *example = cut(options, "\n\nExample:\n");
    if (!example)
        return fail(err, LZHIDE_BAD_DATA, "%s: needs Usage, Options and Example", path);
    help->command = (struct command){
        .name = name, .operands = operands, .description = description, .example = example};

    join_continuations(options);
    for (size_t i = 0; options; i++) {
        char *line = strsep(&options, "\n");
        if (i == MAX_OPTIONS || !parse_option(line, &help->command.options[i]))
            return fail(err, LZHIDE_BAD_DATA, "%s: cannot take option %zu", path, i + 1);
    }
    return true;
}
