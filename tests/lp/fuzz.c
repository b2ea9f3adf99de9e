/* A libFuzzer target for the readers and the writers of both formats. docs/mps.md has the command,
 * and tests/lp/cplex.c runs it on seeded mutations. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/files.h"
#include "lp/files.h"
#include "tests/lp/fuzz.h"
#include "tests/lp/same.h"

static path_text scratch_path(const char *extension)
{
    const char *folder = getenv("TMPDIR");
    return format_path("%s/bu-fuzz-%d%s", folder ? folder : "/tmp", (int)getpid(), extension);
}

static void require_round_trip(const lp_problem *p, const char *extension)
{
    const path_text path = scratch_path(extension);
    bu_error error = {0};
    lp_problem back = {0};
    const bu_status written = lp_write(path.text, p, &error);
    if (written == BU_OK ? lp_read(path.text, NULL, &back, &error) != BU_OK || difference(p, &back)
                         : written != BU_INVALID)
        abort();
    lp_destroy(&back);
    unlink(path.text);
}

/* A file is either refused with a message, or gives a problem that is written and read back. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const int input = memfd_create("input", 0);
    if (input < 0 || write(input, data, size) != (ssize_t)size)
        abort();
    lp_problem p;
    bu_error error = {0};
    if (lp_read(format_short("/proc/self/fd/%d", input).text, &(mps_options){.most_bytes = 1e7}, &p,
                &error) == BU_OK)
        require_round_trip(&p, size % 2 ? ".lp" : ".mps");
    else if (!*error.message)
        abort();
    lp_destroy(&p);
    close(input);
    return 0;
}
