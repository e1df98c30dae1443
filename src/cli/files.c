#include "cli/files.h"

#include <string.h>
#include <unistd.h>

#include "base/output.h"
#include "methods/method.h"

static bool check_input(const char *output, const char *input, bool *stdin_is_taken,
                        struct lzhide_error *err)
{
    if (!input)
        return true;
    if (strcmp(input, "-") == 0) {
        if (*stdin_is_taken)
            return fail(err, LZHIDE_BAD_ARGUMENT, "only one input can be '-', standard input");
        *stdin_is_taken = true;
    }
    return output_check_input(output, input, err);
}

bool check_files(const struct args *args, bool is_binary, struct lzhide_error *err)
{
    const char *output = args_value(args, "output"), *method = args_value(args, "method");
    if (is_binary && output_is_stdout(output) && isatty(STDOUT_FILENO))
        return fail(err, LZHIDE_BAD_ARGUMENT,
                    "binary data is not written to a terminal; give -o FILE or a pipe");

    bool stdin_is_taken = false;
    bool ok = output_check(output, err) &&
              check_input(output, args_value(args, "key"), &stdin_is_taken, err) &&
              check_input(output, args_value(args, "payload"), &stdin_is_taken, err);
    for (size_t i = 0; ok && i < args->noperands; i++)
        ok = check_input(output, args->operands[i], &stdin_is_taken, err);

    struct spec_parts parts = {0};
    ok = ok && (!method || spec_split(method, &parts, err));
    for (size_t i = 0; ok && i < MAX_PARAMS; i++)
        if (parts.values[i] && parts.method->params[i].kind == PARAM_PATH)
            ok = check_input(output, parts.values[i], &stdin_is_taken, err);
    return ok;
}
