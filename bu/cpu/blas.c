/* The operations that are OpenBLAS's and LAPACK's own. LAPACK sees a row-major matrix as its
 * transpose, and the inverse of the transpose is the transpose of the inverse. */
#include <cblas.h>
#include <dlfcn.h>
#include <lapacke.h>
#include <limits.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "bu/cpu/cpu.h"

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

static pthread_mutex_t blas_lock = PTHREAD_MUTEX_INITIALIZER;

/* OpenBLAS follows the calling thread's OpenMP setting, but copies it to a global, and frees its
 * threads' buffers when that falls. So threaded calls take turns, as OpenBLAS makes them do anyway
 * while they compute. */
blas_turn blas_begin(const bu_device *device)
{
    const blas_turn turn = {omp_get_max_threads(),
                            device->threads > 1 || !loaded.keeps_single_threads_apart};
    if (turn.holds_lock)
        pthread_mutex_lock(&blas_lock);
    omp_set_num_threads(device->threads);
    return turn;
}

void blas_end(blas_turn turn)
{
    omp_set_num_threads(turn.outer_threads);
    if (turn.holds_lock)
        pthread_mutex_unlock(&blas_lock);
}

const char *blas_better_kernel(const char *running, bool has_avx2, bool has_avx512)
{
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

void blas_describe(bu_device *device, bool has_avx2, bool has_avx512)
{
    const char *running = openblas_get_corename();
    const char *better = blas_better_kernel(running, has_avx2, has_avx512);
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, look_at_library);
    format_into(device->blas, sizeof device->blas, "%s kernel %s", loaded.version, running);
    format_into(device->blas_file, sizeof device->blas_file, "%s", loaded.file);
    if (better)
        format_into(device->warning, sizeof device->warning,
                    "OpenBLAS runs its %s kernel, which is generic for this CPU: schemes that call "
                    "the BLAS "
                    "will look too slow. Set OPENBLAS_CORETYPE=%s",
                    running, better);
    else if (openblas_get_parallel() != OPENBLAS_OPENMP)
        format_into(device->warning, sizeof device->warning,
                    "this OpenBLAS is not its OpenMP build: it ignores --threads, and its threads "
                    "compete with ours");
}

static void product(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b, CBLAS_TRANSPOSE how)
{
    const blas_turn turn = blas_begin(device);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, how, (int)c.rows, (int)c.cols, (int)a.cols, 1, a.data,
                (int)a.ld, b.data, (int)b.ld, 0, c.data, (int)c.ld);
    blas_end(turn);
}

/* OpenBLAS clears C and then adds to it. For an outer product that would double the work. */
void cpu_gemm(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b)
{
    if (a.cols == 1)
        cpu_outer_product(device, c, a, b.data);
    else
        product(device, c, a, b, CblasNoTrans);
}

void cpu_gemm_t(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b)
{
    product(device, c, a, b, CblasTrans);
}

void cpu_ger(bu_device *device, bu_matrix a, const double *u, const double *v)
{
    const blas_turn turn = blas_begin(device);
    cblas_dger(CblasRowMajor, (int)a.rows, (int)a.cols, 1, u, 1, v, 1, a.data, (int)a.ld);
    blas_end(turn);
}

bu_status cpu_lu_reserve(bu_device *device, bu_matrix a, bu_error *error)
{
    (void)device;
    (void)a;
    (void)error;
    return BU_OK;
}

bool cpu_lu_factor(bu_device *device, bu_matrix a, int *swaps)
{
    const blas_turn turn = blas_begin(device);
    int info =
        LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, (int)a.rows, (int)a.rows, a.data, (int)a.ld, swaps);
    blas_end(turn);
    return info == 0;
}

/* X <- U^-1 L^-1 P X */
static void multiply_by_inverted_triangles(bu_matrix x, bu_matrix lu, const int *swaps)
{
    const int m = (int)lu.rows, ld = (int)lu.ld;
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'U', m, lu.data, ld);
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', m, lu.data, ld);
    LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, m, x.data, (int)x.ld, 1, m, swaps, 1);
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, m, m, 1, lu.data, ld,
                x.data, (int)x.ld);
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, m, m, 1, lu.data,
                ld, x.data, (int)x.ld);
}

void cpu_lu_invert(bu_device *device, bu_inversion how, bu_matrix inverse, bu_matrix lu,
                   const int *swaps)
{
    const int m = (int)lu.rows, ld = (int)lu.ld;
    const blas_turn turn = blas_begin(device);
    if (how == BU_BY_GETRI) { /* the old inverse serves as work space */
        int work = (int)(inverse.ld * min64(m, 256));
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, m, lu.data, ld, swaps, inverse.data, work);
        cpu_copy_matrix(device, inverse, lu);
    } else {
        cpu_identity(device, inverse);
        if (how == BU_BY_SOLVING)
            LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', m, m, lu.data, ld, swaps, inverse.data,
                                (int)inverse.ld);
        else
            multiply_by_inverted_triangles(inverse, lu, swaps);
    }
    blas_end(turn);
}
