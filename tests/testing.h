/* cmocka, and assertions that fail on NaN and show a status's message. */
#ifndef TESTS_TESTING_H
#define TESTS_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/base.h"
#include "base/files.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)
#define CASE(name) cmocka_unit_test(name)
#define RUN(...)                                                                                   \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }

/* For the calls under test to fill. */
extern bu_error error;

_Noreturn PRINTF_LIKE(3) void fail_at(const char *file, int line, const char *format, ...);
#define REQUIRE(condition, ...) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))
#define OK(call) REQUIRE((call) == BU_OK, "%s failed: %s", #call, error.message)
#define FAILS(call, status, text)                                                                  \
    REQUIRE((call) == (status) && strstr(error.message, text), "%s: \"%s\"", #call, error.message)
#define CLOSE(value, wanted, tolerance)                                                            \
    REQUIRE(is_close(value, wanted, tolerance), "%s is %.17g, not %.17g", #value, (double)(value), \
            (double)(wanted))

/* Relative to the larger of 1 and `wanted`. */
bool is_close(double value, double wanted, double tolerance);

/* A whole number from the environment. */
int64_t setting(const char *name, int64_t usual);

/* A file of this process's own, which goes at exit. Each call replaces it. */
const char *scratch_file(const char *content);
/* Likewise an empty folder, and a new one at each call. */
path_text scratch_folder(void);
void write_text(const char *path, const char *content);

#endif
