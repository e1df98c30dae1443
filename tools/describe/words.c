/* The names that the shell completes, as a bash function that prints the words under a heading. */
#include <stdio.h>
#include <string.h>

#include "describe.h"
#include "methods/method.h"

static void print_options(const struct command *command)
{
    printf("        'options %s') echo --help", command->name);
    for (size_t i = 0; i < command_noptions(command); i++)
        printf(" --%s", command->options[i].name);
    printf(" ;;\n");
    for (size_t i = 0; i < command_noptions(command); i++) {
        const struct cli_option *option = &command->options[i];
        if (!option->value)
            continue;
        printf("        'value %s --%s'", command->name, option->name);
        if (option->letter)
            printf(" | 'value %s -%c'", command->name, option->letter);
        printf(") echo '%s' ;;\n", option->value);
    }
    printf("        'operands %s') echo '%s' ;;\n", command->name,
           command->operands ? command->operands : "");
}

static void print_parameters(const struct method *method)
{
    printf("        'parameters %s') echo", method->name);
    for (size_t i = 0; i < method_nparams(method); i++)
        printf(" %s=", method->params[i].name);
    printf(" ;;\n");
    for (size_t i = 0; i < method_nparams(method); i++) {
        const struct param *param = &method->params[i];
        printf("        'choices %s %s') echo", method->name, param->name);
        for (size_t c = 0; param->kind == PARAM_CHOICE && param->choices[c]; c++)
            printf(" %s", param->choices[c]);
        printf("%s ;;\n", param->kind == PARAM_PATH ? " PATH" : "");
    }
}

void print_completion_words(const struct command *plot)
{
    printf("\n_lzhide_words() {\n    case $* in\n        commands) echo");
    const struct command *command;
    for (size_t i = 0; (command = command_at(i)); i++)
        printf(" %.*s", (int)strcspn(command->name, " "), command->name);
    printf(" ;;\n        second-words) echo");
    for (size_t i = 0; (command = command_at(i)); i++)
        if (strchr(command->name, ' '))
            printf(" %s", strchr(command->name, ' ') + 1);
    printf(" ;;\n        methods) echo");
    for (size_t i = 0; method_at(i); i++)
        printf(" %s", method_at(i)->name);
    printf(" ;;\n");

    for (size_t i = 0; command_at(i); i++)
        print_options(command_at(i));
    print_options(plot);
    for (size_t i = 0; method_at(i); i++)
        print_parameters(method_at(i));
    printf("    esac\n}\n");
}
