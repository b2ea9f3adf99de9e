#include "base/cores.h"

#include <dirent.h>
#include <math.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/address_space.h"
#include "base/cgroup.h"

bu_status check_threads(int64_t threads, bu_error *error)
{
    if (threads < 0 || threads > MOST_THREADS)
        return FAIL(error, BU_INVALID, "threads must be from 1 to %d, not %ld", MOST_THREADS,
                    (long)threads);
    return BU_OK;
}

/* A part of a core is left unused: a thread that runs out of quota stalls all the others. */
int usable_cores(void)
{
    static atomic_int quota; /* read once */
    if (!quota)
        quota = (int)fmax(1, fmin(cgroup_cpu_quota(""), MOST_THREADS));
    return (int)min64(omp_get_num_procs(), quota);
}

int default_threads(void)
{
    const char *variable = getenv("OMP_NUM_THREADS");
    const int threads = omp_get_max_threads();
    const bool is_told = (variable && *variable) || threads != omp_get_num_procs();
    return (int)min64(is_told ? threads : usable_cores(), address_space_threads());
}

/* Seconds that this process's threads have spent on a run queue. */
static double seconds_waited(void)
{
    DIR *threads = opendir("/proc/self/task");
    if (!threads)
        return NAN;
    double total = NAN;
    for (const struct dirent *entry; (entry = readdir(threads));) {
        const short_text path = format_short("/proc/self/task/%s/schedstat", entry->d_name);
        const double own = *entry->d_name == '.' ? NAN : read_system_number(path.text, "", 1);
        if (!isnan(own))
            total = fmax(total, 0) + 1e-9 * own;
    }
    closedir(threads);
    return total;
}

core_watch watch_cores(void)
{
    const double started = now_seconds();
    return (core_watch){started, seconds_waited()};
}

/* Threads that have ended take their waits with them, so the difference may be negative. */
double core_wait_since(core_watch start, int threads)
{
    const double waited = seconds_waited() - start.waited,
                 share = waited / (now_seconds() - start.started) / threads;
    return share < 0 ? 0 : share > 1 ? 1 : share;
}
