#include "cli/recording.h"

bool write_record(const struct args *args, struct record record, struct lzhide_error *err)
{
    const struct command *command = args->command;
    struct row words = {0};
    row_add(&words, "lzhide");
    row_add(&words, command->name);
    for (size_t i = 0; i < command_noptions(command); i++) {
        const struct cli_option *option = &command->options[i];
        for (size_t n = 0; n < args_count(args, option->name); n++) {
            if (option->letter)
                row_addf(&words, "-%c", option->letter);
            else
                row_addf(&words, "--%s", option->name);
            if (option->value)
                row_add(&words, args_nth(args, option->name, n));
        }
    }
    bool needs_dashes = false;
    for (size_t i = 0; i < args->noperands; i++)
        needs_dashes |= args->operands[i][0] == '-' && args->operands[i][1];
    if (needs_dashes)
        row_add(&words, "--");
    for (size_t i = 0; i < args->noperands; i++)
        row_add(&words, args->operands[i]);
    record.command = &words;
    bool ok = row_ok(&words, err) && record_write(&record, args_value(args, "record"), err);
    row_free(&words);
    return ok;
}
