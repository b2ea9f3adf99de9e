/* A libFuzzer target for the MPS reader. docs/mps.md has the command. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lp/mps.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A file is either refused with a message, or gives a problem that can be written. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const int input = memfd_create("input", 0);
    FILE *sink = fopen("/dev/null", "w");
    if (input < 0 || !sink || write(input, data, size) != (ssize_t)size)
        abort();
    lp_problem p;
    bu_error error = {0};
    if (mps_read(format_short("/proc/self/fd/%d", input).text, &(mps_options){.most_bytes = 1e7},
                 &p, &error) == BU_OK)
        mps_write(sink, &p, "fuzz", &error);
    else if (!*error.message)
        abort();
    lp_destroy(&p);
    fclose(sink);
    close(input);
    return 0;
}
