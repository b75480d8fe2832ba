/* What every unit test includes. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/error.h"
#include "base/os/files.h"

/* Declares a test; list it with cmocka_unit_test. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* The error that assert_ok and assert_fails look at: pass `&test_error` to the call. */
extern struct error test_error;

#define assert_ok(call) test_check_ok(call, #call, __FILE__, __LINE__)
#define assert_fails(call, words) test_check_fails(call, words, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    test_check_near(value, expected, tolerance, __FILE__, __LINE__)

_Noreturn void test_fail(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);
void test_check_fails(bool ok, const char *words, const char *file, int line);
void test_check_near(double value, double expected, double tolerance, const char *file, int line);

/* Inline, so that analysers know that a failed call ends the test. */
static inline void test_check_ok(bool ok, const char *call, const char *file, int line)
{
    if (!ok) {
        test_fail(file, line, "%s: %s", call, test_error.message);
    }
}

/* The paths below stay valid for the next eight calls. */

/* A file among the real recordings. Skips the test, visibly, where they are absent. They are looked
 * for in $SOTTO_DATA, then in ../shared/data. */
const char *test_data(const char *name);

/* A path in a folder that is removed when the test program ends. */
const char *test_scratch(const char *name);

/* Writes a scratch file and returns its path. */
const char *test_write(const char *name, const void *bytes, size_t size);
const char *test_write_text(const char *name, const char *text);

/* A whole file with a NUL after it, for the caller to free. `size` may be NULL. */
char *test_read(const char *path, size_t *size);
