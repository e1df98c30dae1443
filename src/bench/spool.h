/* A nameless temporary file, for what would otherwise make memory grow with the work. */
#ifndef BENCH_SPOOL_H
#define BENCH_SPOOL_H

#include <stdio.h>

#include "base/buffer.h"

/* Starts as {0}; the first write makes the file. Any threads may read while none writes. */
struct spool {
    FILE *file;
    uint64_t nbytes;
};

/* $TMPDIR, or /tmp. */
const char *temporary_folder(void);

/* Writes at any offset. A gap reads as zeros. */
bool spool_write(struct spool *spool, uint64_t at, const void *data, size_t nbytes,
                 struct lzhide_error *err);
bool spool_append(struct spool *spool, const void *data, size_t nbytes, struct lzhide_error *err);

/* What lies past the end reads as zeros too. */
bool spool_read(const struct spool *spool, uint64_t at, void *data, size_t nbytes,
                struct lzhide_error *err);

/* The same, appending to a buffer. */
bool spool_fetch(const struct spool *spool, uint64_t at, size_t nbytes, struct buffer *out,
                 struct lzhide_error *err);

void spool_close(struct spool *spool);

#endif
