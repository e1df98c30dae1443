/* lzhide list */
#include <stdio.h>

#include "cli/command.h"
#include "methods/method.h"

enum {
    HELP_COLUMN = 24
};

static void print_method(const struct method *method)
{
    struct buffer line = {0};
    buffer_printf(&line, "%s [%s%s]", method->help, method->extract ? "hides; " : "",
                  method->writes_deflate ? "gzip or ZIP" : "lzhide file");
    printf("%-*s", HELP_COLUMN, method->name);
    print_wrapped(buffer_string(&line), HELP_COLUMN);

    for (size_t i = 0; i < method_nparams(method); i++) {
        const struct param *param = &method->params[i];
        int at = printf("  %s=%s", param->name, param->fallback ? param->fallback : "");
        printf("%*s", at < HELP_COLUMN ? HELP_COLUMN - at : 1, "");
        line.nbytes = 0;
        buffer_printf(&line, "%s (", param->help);
        param_describe_values(param, &line);
        buffer_printf(&line, ")");
        print_wrapped(buffer_string(&line), HELP_COLUMN);
    }
    buffer_free(&line);
}

static bool run(const struct args *args, struct lzhide_error *err)
{
    for (size_t i = 0; args->noperands ? i < args->noperands : method_at(i) != NULL; i++) {
        const struct method *method =
            args->noperands ? method_find(args->operands[i], err) : method_at(i);
        if (!method)
            return false;
        if (args_count(args, "names")) {
            puts(method->name);
        } else {
            printf("%s", i ? "\n" : "");
            print_method(method);
        }
    }
    return true;
}

const struct command command_list = {
    .name = "list",
    .summary = "show the methods and their parameters",
    .operands = "[METHOD]...",
    .description = "Shows each method with its parameters, their defaults and their ranges. Other "
                   "commands take a method as name:key=value:key=value.",
    .example = "lzhide list ih-lzss",
    .max_operands = ANY_NUMBER,
    .options = {{"names", 0, NULL, "print only the names, one to a line"}},
    .run = run,
};
