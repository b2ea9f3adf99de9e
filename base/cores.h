/* How many cores there are to use, and whether other work has taken them. */
#ifndef BASE_CORES_H
#define BASE_CORES_H

#include "base/base.h"

enum { MOST_THREADS = 1024 };

/* A pass over fewer entries than this is over before a second thread has been woken. */
enum { WORTH_THREADS = 100000 };

/* For an option, in which 0 is the default. */
bu_status check_threads(int64_t threads, bu_error *error);

/* Those that the affinity mask and a container's CPU quota allow. */
int usable_cores(void);

/* What OpenMP has been told to use, or else the usable cores. At most MOST_THREADS, and no
 * more than the address space has room for. */
int default_threads(void);

typedef struct core_watch {
    double started, waited;
} core_watch;

core_watch watch_cores(void);

/* The share of the time since then for which this many threads were ready to run and had no core.
 * NaN if the system does not tell. */
double core_wait_since(core_watch start, int threads);

#define BUSY_SHARE 0.1

/* Whether that spoils a measurement of this many seconds. */
static inline bool cores_were_busy(double core_wait, double seconds)
{
    return core_wait > BUSY_SHARE && core_wait * seconds > 0.02;
}

#endif
