#include "bu/device/cpu/openblas.h"

#include <cblas.h>
#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/address_space.h"

/* The library that was loaded, which need not be the one whose headers we were built with. */
static struct {
    char version[64], file[PATH_MAX];
    bool keeps_single_threads_apart;
} loaded;

/* Once only: openblas_get_config writes to a static buffer. */
static void look_at_library(void)
{
    const char *config = openblas_get_config(), *number = config + strcspn(config, " ");
    number += strspn(number, " ");
    format_into(loaded.version, sizeof loaded.version, "%.*s",
                (int)(number - config) + (int)strcspn(number, " "), config);
    loaded.keeps_single_threads_apart = strverscmp(loaded.version, "OpenBLAS 0.3.21") >= 0;
    Dl_info library;
    if (!dladdr(config, &library) || !realpath(library.dli_fname, loaded.file))
        *loaded.file = '\0';
}

/* Every call holds the first lock for reading, so that a fork can wait until none is under way.
 * Calls that must take turns hold the second too. */
static pthread_rwlock_t calls = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
static pthread_mutex_t turns = PTHREAD_MUTEX_INITIALIZER;

/* Under a limit on the address space. Both change only while no call is under way. */
static int mapped_buffers;
static bool has_one_spare_buffer;

/* A child of fork has none of the other threads. It would wait for ever for this thread's OpenMP
 * team, so that ends first. */
static void end_team(void)
{
    omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) static void end_team_before_forks(void)
{
    pthread_atfork(end_team, NULL, NULL);
}

/* The child would also wait for any lock that another thread held, ours or OpenBLAS's. */
static void before_fork(void)
{
    pthread_rwlock_wrlock(&calls);
}

static void after_fork_in_parent(void)
{
    pthread_rwlock_unlock(&calls);
}

static void after_fork_in_child(void)
{
    calls = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
}

/* OpenBLAS has a handler too, which frees its buffers. Ours comes later, and so runs before it. */
static void start(void)
{
    look_at_library();
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

/* OpenBLAS maps a buffer for each thread that it is given, and keeps them for later calls. */
static bu_status map_buffers(int threads, bu_error *error)
{
    const int outer_threads = omp_get_max_threads(), blas_threads = openblas_get_num_threads(),
              buffers = (int)max64(threads, blas_threads) + 1;
    mapped_buffers = (int)max64(mapped_buffers, blas_threads);
    if (buffers <= mapped_buffers)
        return BU_OK;
    const double bytes = (double)(buffers - mapped_buffers) * BLAS_BUFFER_BYTES +
                         (double)(threads - 1) * thread_stack_bytes();
    TRY(require_address_space(
        bytes, format_short("for %d thread%s", threads, threads == 1 ? "" : "s").text, error));
    openblas_set_num_threads(buffers);
    openblas_set_num_threads(blas_threads);
    omp_set_num_threads(outer_threads);
    mapped_buffers = buffers;
    return BU_OK;
}

/* Under a limit the buffers are mapped now, before the problem takes their room. Callers that come
 * side by side each need one more, so they take turns unless there is room to spare. */
bu_status blas_prepare(int threads, bu_error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start);
    if (isinf(address_space_room()))
        return BU_OK;
    pthread_rwlock_wrlock(&calls);
    const bu_status status = map_buffers(threads, error);
    has_one_spare_buffer = address_space_threads() < 2 * usable_cores();
    pthread_rwlock_unlock(&calls);
    return status;
}

/* OpenBLAS follows the calling thread's OpenMP setting, but copies it to a global, and frees its
 * threads' buffers when that falls. So threaded calls take turns, as OpenBLAS makes them do anyway
 * while they compute. */
blas_turn blas_begin(int threads)
{
    pthread_rwlock_rdlock(&calls);
    const blas_turn turn = {omp_get_max_threads(), threads > 1 || has_one_spare_buffer ||
                                                       !loaded.keeps_single_threads_apart};
    if (turn.holds_lock)
        pthread_mutex_lock(&turns);
    omp_set_num_threads(threads);
    return turn;
}

void blas_end(blas_turn turn)
{
    omp_set_num_threads(turn.outer_threads);
    if (turn.holds_lock)
        pthread_mutex_unlock(&turns);
    pthread_rwlock_unlock(&calls);
}

/* The kernel to ask for if `running` leaves this CPU's vector units idle, or NULL. */
static const char *better_kernel(const char *running)
{
#ifdef __x86_64__
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"),
               has_avx512 = __builtin_cpu_supports("avx512f");
#else
    const bool has_avx2 = false, has_avx512 = false;
#endif
    static const char *const narrow[] = {
        "Katmai", "Coppermine", "Northwood",   "Prescott", "Banias",  "Atom",         "Core2",
        "Penryn", "Dunnington", "Nehalem",     "Athlon",   "Opteron", "Opteron_SSE3", "Barcelona",
        "Nano",   "Bobcat",     "Sandybridge", "generic",  "unknown"};
    bool too_narrow =
        has_avx512 && (strcasecmp(running, "Haswell") == 0 || strcasecmp(running, "Zen") == 0);
    for (int i = 0; i < COUNT(narrow); i++)
        too_narrow |= has_avx2 && strcasecmp(running, narrow[i]) == 0;
    return !too_narrow ? NULL : has_avx512 ? "SkylakeX" : "Haswell";
}

void blas_describe(bu_device *device)
{
    format_into(device->blas, sizeof device->blas, "%s kernel %s", loaded.version,
                openblas_get_corename());
    format_into(device->blas_file, sizeof device->blas_file, "%s", loaded.file);
}

void blas_warn(bu_device *device)
{
    const char *running = openblas_get_corename(), *better = better_kernel(running);
    if (better)
        format_into(device->warning, sizeof device->warning,
                    "OpenBLAS runs its %s kernel, which is generic for this CPU: schemes that call "
                    "the BLAS will look too slow. Set OPENBLAS_CORETYPE=%s",
                    running, better);
    else if (openblas_get_parallel() != OPENBLAS_OPENMP)
        format_into(device->warning, sizeof device->warning,
                    "this OpenBLAS is not its OpenMP build: it ignores --threads, and its threads "
                    "compete with ours");
}
