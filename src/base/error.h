/*
 * How failure travels. A function that can fail takes a `struct lzhide_error *err` last, and
 * returns false (or NULL) once it has filled it in.
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#include "lzhide.h"

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* Control characters become '?', so that a file name cannot break the line. */
PRINTF_LIKE(3)
void error_set(struct lzhide_error *err, enum lzhide_result result, const char *format, ...);

/* Puts "context: " before the message that `err` holds. */
PRINTF_LIKE(2) void error_prefix(struct lzhide_error *err, const char *format, ...);

/* Adds to the end of the message that `err` holds. */
PRINTF_LIKE(2) void error_append(struct lzhide_error *err, const char *format, ...);

/* Says "what: " and the system's words for `errnum`. */
void error_set_errno(struct lzhide_error *err, int errnum, const char *what);

static inline bool failed(void)
{
    return false;
}

/* `return fail(...)`. These are macros so that static analysis sees the false. */
#define fail(...) (error_set(__VA_ARGS__), failed())
#define fail_in(...) (error_prefix(__VA_ARGS__), failed())
#define fail_errno(...) (error_set_errno(__VA_ARGS__), failed())
#define fail_memory(err) fail(err, LZHIDE_OUT_OF_MEMORY, "out of memory")

#endif
