/* The list of commands. */
#include "base/ints.h"
#include "cli/command.h"

extern const struct command command_run __attribute__((weak));
extern const struct command command_sweep __attribute__((weak));
extern const struct command command_profile __attribute__((weak));
extern const struct command command_merge __attribute__((weak));
extern const struct command command_list __attribute__((weak));
extern const struct command command_keygen __attribute__((weak));
extern const struct command command_capacity __attribute__((weak));
extern const struct command command_embed __attribute__((weak));
extern const struct command command_extract __attribute__((weak));
extern const struct command command_sign __attribute__((weak));
extern const struct command command_verify __attribute__((weak));
extern const struct command command_compress __attribute__((weak));
extern const struct command command_decompress __attribute__((weak));
extern const struct command command_dict_build __attribute__((weak));
extern const struct command command_dict_seal __attribute__((weak));
extern const struct command command_dict_open __attribute__((weak));
extern const struct command command_inspect __attribute__((weak));
extern const struct command command_detect __attribute__((weak));

static const struct command *const COMMANDS[] = {
    &command_run,        &command_sweep,      &command_profile,   &command_merge,
    &command_list,       &command_keygen,     &command_capacity,  &command_embed,
    &command_extract,    &command_sign,       &command_verify,    &command_compress,
    &command_decompress, &command_dict_build, &command_dict_seal, &command_dict_open,
    &command_inspect,    &command_detect,
};

const struct command *command_at(size_t index)
{
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        if (COMMANDS[i] && index-- == 0)
            return COMMANDS[i];
    return NULL;
}
