/* What `sweep` and `profile` share: their options, and the way from those to the output. */
#ifndef CLI_MEASURING_H
#define CLI_MEASURING_H

#include "cli/report.h"

/* clang-format off */
#define MEASURING_OPTIONS                                                                         \
    {"method", 'm', "SPEC", "a method, whose values may be lists and ranges (default: ih-lzss)",  \
     .repeats = true},                                                                            \
    {"seeds", 0, "N", "repeat with the keys and messages of seeds 1 to N (default: 1)"},          \
    {"max-size", 0, "SIZE", "the size at which gibbs without lambda aims: bytes, or a share of "  \
                            "zlib level 9 (default: 100%)"},                                      \
    REPORT_OPTIONS,                                                                               \
    {"record", 0, "FILE", "also write the version, command, input checksums and hardware, as "    \
                          "JSON"},                                                                \
    {"directory", 'C', "DIR", "read the inputs below DIR, but show their names as typed"},        \
    {"jobs", 'j', "N", "run on N threads (default: one for each core)"},                          \
    {"shard", 0, "K/N", "run the K-th of N parts, for 'lzhide merge'"},                           \
    {"resume", 0, NULL, "do only what an interrupted run with the same -o left undone"},          \
    {"dry-run", 0, NULL, "check everything and count the jobs, but run none"}
/* clang-format on */

bool run_measuring(const struct args *args, bool is_profile, struct lzhide_error *err);

#endif
