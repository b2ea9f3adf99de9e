#include "bu/device/cpu/arithmetic.h"

#include <omp.h>

const cpu_kernels *kernels_of(const bu_device *device)
{
    static const cpu_kernels *const sets[KERNEL_SETS] = {
#ifdef __x86_64__
        [AVX512] = &REAL_NAME(kernels_avx512),
        [AVX2] = &REAL_NAME(kernels_avx2),
#endif
        [PORTABLE] = &REAL_NAME(kernels_portable)};
    return sets[((const cpu_device *)device)->kernels];
}

/* Starting and joining threads costs what one thread needs for about this many doubles. */
static const double FORK_COST = 24000, FORK_COST_A_THREAD = 2000;

static chunk chunk_of(const bu_device *device, int64_t length, int thread, int threads)
{
    int64_t lines =
        (length + LINE - 1) / LINE; /* whole cache lines, so that no two threads write one */
    int64_t first = min64(length, lines * thread / threads * LINE),
            end = min64(length, lines * (thread + 1) / threads * LINE);
    return (chunk){.thread = thread,
                   .threads = threads,
                   .first = first,
                   .count = end - first,
                   .work = work_of(device, thread),
                   .kernels = kernels_of(device)};
}

int cpu_split(bu_device *device, int64_t length, double elements, void (*task)(const void *, chunk),
              const void *job)
{
    int threads = 1;
    if (device->threads == 1 || elements * sizeof(real) / sizeof(double) <
                                    FORK_COST + FORK_COST_A_THREAD * device->threads) {
        task(job, chunk_of(device, length, 0, 1));
        return threads;
    }
#pragma omp parallel num_threads(device->threads)
    {
        if (omp_get_thread_num() == 0)
            threads = omp_get_num_threads();
        task(job, chunk_of(device, length, omp_get_thread_num(), omp_get_num_threads()));
    }
    return threads;
}

const bu_arithmetic REAL_NAME(cpu_arithmetic) = {
    .fill = cpu_fill,
    .copy = cpu_copy,
    .axpy = cpu_axpy,
    .edit = cpu_edit,
    .clear = cpu_clear,
    .identity = cpu_identity,
    .copy_matrix = cpu_copy_matrix,
    .copy_ways = COPY_WAYS,
    .gemv = cpu_gemv,
    .gemv_t = cpu_gemv_t,
    .combine_rows = cpu_gemv_t,
    .read_line = cpu_read_line,
    .gemm = cpu_gemm,
    .gemm_t = cpu_gemm_t,
    .geam = cpu_geam,
    .ger = cpu_ger,
    .rank_k = cpu_rank_k,
    .omega = cpu_omega,
    .omega_fixed = cpu_omega,
    .by_columns = cpu_by_columns,
    .allow_columns = cpu_allow_columns,
    .column_blocks = cpu_column_blocks,
    .by_partial_columns = cpu_by_partial_columns,
    .by_elements = cpu_by_elements,
    .prepare = cpu_prepare,
    .rank1 = cpu_rank1,
};
