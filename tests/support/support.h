/* What the unit tests share: cmocka, checks of our error convention, and seeded texts. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* ours is in base/error.h */

#include "base/ints.h"
#include "base/rng.h"
#include "methods/method.h"

/* Both expect a `struct lzhide_error err` in scope. */
#define assert_ok(call) check_ok((call), &err, #call, __FILE__, __LINE__)
#define assert_fails(call, words) check_fails((call), &err, words, #call, __FILE__, __LINE__)

/* Ends the test. Unlike cmocka's own, it is known not to return. */
_Noreturn PRINTF_LIKE(3) void stop_test(const char *file, int line, const char *format, ...);
#define require(condition) ((condition) ? (void)0 : stop_test(__FILE__, __LINE__, "%s", #condition))

static inline void check_ok(bool ok, const struct lzhide_error *err, const char *call,
                            const char *file, int line)
{
    if (!ok)
        stop_test(file, line, "%s: %s", call, err->message);
}

void check_fails(bool ok, const struct lzhide_error *err, const char *words, const char *call,
                 const char *file, int line);

enum text_kind {
    TEXT_PROSE,
    TEXT_ONE_BYTE,
    TEXT_PERIODIC,
    TEXT_TWO_LETTERS,
    TEXT_SPARSE, /* runs of zeros between a few other bytes */
    TEXT_RANDOM,
    TEXT_MIXED, /* pieces of all the others, and copies of earlier pieces */
    NTEXT_KINDS
};

/* The caller frees the buffer, which has no spare byte, so that ASan sees any over-read. */
struct buffer make_text(enum text_kind kind, size_t nbytes, uint64_t seed);

struct spec make_spec(const char *typed);

#endif
