#include "base/address_space.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "base/cgroup.h"
#include "base/cores.h"

typedef struct address_limit {
    double bytes, room;
    char flag; /* of ulimit */
} address_limit;

static address_limit read_limit(int resource, const char *used, char flag)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return (address_limit){INFINITY, INFINITY, flag};
    const double bytes = (double)limit.rlim_cur,
                 taken = fmax(0, 1024 * read_system_number("/proc/self/status", used, 0));
    return (address_limit){bytes, fmax(0, bytes - taken), flag};
}

static address_limit tightest_limit(void)
{
    const address_limit all = read_limit(RLIMIT_AS, "VmSize:", 'v'),
                        data = read_limit(RLIMIT_DATA, "VmData:", 'd');
    return data.room < all.room ? data : all;
}

double address_space_room(void)
{
    return tightest_limit().room;
}

double thread_stack_bytes(void)
{
    static const char units[] = "bBkKmMgG";
    static const double USUAL = 8 << 20;
    const char *asked = getenv("OMP_STACKSIZE");
    char *rest;
    const long count = asked ? strtol(asked, &rest, 10) : 0;
    if (count > 0) {
        const char *letter = strpbrk(rest, units);
        return ldexp((double)count, letter ? 10 * (int)((strchr(units, *letter) - units) / 2) : 10);
    }
    struct rlimit limit;
    const bool is_set = getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return is_set ? (double)limit.rlim_cur : USUAL;
}

int address_space_threads(void)
{
    const double for_threads = tightest_limit().bytes / 2 - BLAS_BUFFER_BYTES;
    return (int)fmax(1,
                     fmin(for_threads / (BLAS_BUFFER_BYTES + thread_stack_bytes()), MOST_THREADS));
}

bu_status require_address_space(double bytes, const char *purpose, bu_error *error)
{
    const address_limit limit = tightest_limit();
    if (bytes <= limit.room)
        return BU_OK;
    return FAIL(error, BU_NO_MEMORY,
                "OpenBLAS needs %s of address space %s, and ulimit -%c %.0f leaves %s. Raise that "
                "limit to %.0f or more",
                format_bytes(bytes).text, purpose, limit.flag, limit.bytes / 1024,
                format_bytes(limit.room).text,
                1e4 * ceil((limit.bytes - limit.room + bytes) / 1024 / 1e4 + 1));
}
