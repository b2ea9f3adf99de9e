#include "tests/testing.h"

#include <ftw.h>
#include <stdio.h>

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

static char scratch_root[] = P_tmpdir "/bu-test-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_scratch(void)
{
    nftw(scratch_root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

path_text scratch_folder(void)
{
    static int made;
    if (!made)
        REQUIRE(mkdtemp(scratch_root) && atexit(remove_scratch) == 0, "no scratch folder");
    const path_text folder = format_path("%s/%d", scratch_root, made++);
    OK(make_folders(folder.text, &error));
    return folder;
}

void write_text(const char *path, const char *content)
{
    FILE *file = fopen(path, "w");
    REQUIRE(file && fputs(content, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

const char *scratch_file(const char *content)
{
    static path_text path;
    if (!*path.text)
        path = format_path("%s/file", scratch_folder().text);
    write_text(path.text, content);
    return path.text;
}

int64_t setting(const char *name, int64_t usual)
{
    int64_t value = usual;
    REQUIRE(!getenv(name) || parse_integer(getenv(name), &value), "%s is no number", name);
    return value;
}
