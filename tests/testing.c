#include "tests/testing.h"

#include <stdio.h>
#include <unistd.h>

bu_error error;

void fail_at(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

bool is_close(double value, double wanted, double tolerance)
{
    return value == wanted || fabs(value - wanted) <= tolerance * fmax(1, fabs(wanted));
}

static char scratch_path[] = P_tmpdir "/bu-test-XXXXXX";

static void remove_scratch(void)
{
    unlink(scratch_path);
}

const char *scratch_file(const char *content)
{
    static bool made;
    if (!made) {
        REQUIRE(close(mkstemp(scratch_path)) == 0 && atexit(remove_scratch) == 0,
                "no scratch file");
        made = true;
    }
    FILE *file = fopen(scratch_path, "w");
    REQUIRE(file && fputs(content, file) >= 0 && fclose(file) == 0, "cannot write %s",
            scratch_path);
    return scratch_path;
}
