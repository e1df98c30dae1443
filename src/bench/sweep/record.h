/* A record, in JSON, of what a sweep ran, on what files and on what machine. */
#ifndef BENCH_SWEEP_RECORD_H
#define BENCH_SWEEP_RECORD_H

#include <time.h>

#include "bench/sweep/sweep.h"

/* The sweep's plan must have asked for an identity. `command` is its words. */
bool record_write(const struct sweep *sweep, const struct row *command, time_t started_at,
                  const char *path, struct lzhide_error *err);

#endif
