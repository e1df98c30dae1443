/* Usage: describe lzhide.1|lzhide-plot.1|completion scripts/plot/help.txt */
#include <errno.h>
#include <stdio.h>

#include "base/typed.h"
#include "describe.h"

static bool describe(const char *what, const struct command *plot, struct lzhide_error *err)
{
    static const char *const OUTPUTS[] = {"lzhide.1", "lzhide-plot.1", "completion", NULL};
    size_t index;
    if (!typed_choice(what, OUTPUTS, &index, err) || (index == 0 && !print_lzhide_manual(err)))
        return false;
    if (index == 1)
        print_plot_manual(plot);
    if (index == 2)
        print_completion_words(plot);
    return (fflush(stdout) == 0 && !ferror(stdout)) || fail_errno(err, errno, "standard output");
}

int main(int argc, char **argv)
{
    struct lzhide_error err = {0};
    struct help_file plot = {0};
    bool ok = (argc == 3 || fail(&err, LZHIDE_BAD_ARGUMENT, "usage: describe WHAT HELP.txt")) &&
              help_file_read(argv[2], &plot, &err) && describe(argv[1], &plot.command, &err);
    buffer_free(&plot.strings);
    if (!ok)
        print_error(&err);
    return ok ? 0 : 2;
}
