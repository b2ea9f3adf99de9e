/* What a program must settle before its libraries start. libgomp and OpenBLAS read their settings
 * from the environment while they are loaded, before main. So the programs have a getenv of their
 * own, which gives two variables other defaults. */
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/address_space.h"
#include "base/cgroup.h"
#include "base/cores.h"
#include "cli/cli.h"

/* For OMP_NUM_THREADS, if the address space is too small for a thread on each core. */
static short_text fitting_threads;

/* OpenBLAS maps a buffer for each of the machine's cores as it starts, whichever of them this
 * process may use, and one more in its first call. */
static void fit_address_space(int argc, char **argv, char **environment)
{
    environ = environment; /* as the C library is about to do */
    bu_error error;
    if (require_address_space(2.0 * BLAS_BUFFER_BYTES, "to run", &error) != BU_OK) {
        dprintf(STDERR_FILENO, "%s: %s\n", argc ? basename(argv[0]) : "bu", error.message);
        _exit(cli_exit_code(error.status));
    }
    const int threads = address_space_threads();
    if (threads >= min64(sysconf(_SC_NPROCESSORS_CONF), MOST_THREADS))
        return;
    cpu_set_t allowed;
    const int cores = sched_getaffinity(0, sizeof allowed, &allowed) ? 1 : CPU_COUNT(&allowed);
    const double usable = fmax(1, fmin(cores, cgroup_cpu_quota("")));
    fitting_threads = format_short("%d", (int)fmin(threads, usable));
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = fit_address_space;

static char *find_variable(const char *name)
{
    const size_t length = strlen(name);
    for (char **entry = environ; length && entry && *entry; entry++)
        if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')
            return *entry + length + 1;
    return NULL;
}

static bool asks_for_fitting_threads(const char *value)
{
    const long asked = value ? strtol(value, NULL, 10) : 0;
    return asked >= 1 && asked <= strtol(fitting_threads.text, NULL, 10);
}

/* By default an idle OpenMP thread spins for milliseconds. On shared cores it then keeps out the
 * very thread that it waits for. */
BU_API char *getenv(const char *name)
{
    static char spins[] = "3000"; /* about 0.1 ms, which spans the serial part of a pivot */
    char *value = find_variable(name);
    if (strcmp(name, "GOMP_SPINCOUNT") == 0 && !value && !find_variable("OMP_WAIT_POLICY"))
        return spins;
    if (*fitting_threads.text && strcmp(name, "OMP_NUM_THREADS") == 0 &&
        !asks_for_fitting_threads(value))
        return fitting_threads.text;
    return value;
}
