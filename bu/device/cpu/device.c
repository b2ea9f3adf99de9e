/* Opening the CPU device; its memory, clock and threads. */
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "bu/device/cpu/cpu.h"
#include "bu/device/cpu/model.h"

/* Starting and joining threads costs what one thread needs for about this many elements. */
static const double FORK_COST = 24000, FORK_COST_A_THREAD = 2000;

static chunk chunk_of(const cpu_device *cpu, int64_t length, int thread, int threads)
{
    int64_t lines = (length + 7) / 8; /* whole cache lines, so that no two threads write one */
    int64_t first = min64(length, lines * thread / threads * 8),
            end = min64(length, lines * (thread + 1) / threads * 8);
    return (chunk){.thread = thread,
                   .threads = threads,
                   .first = first,
                   .count = end - first,
                   .work = cpu->work + thread * cpu->work_stride,
                   .kernels = cpu->kernels};
}

int cpu_split(bu_device *device, int64_t length, double elements, void (*task)(const void *, chunk),
              const void *job)
{
    const cpu_device *cpu = (cpu_device *)device;
    int threads = 1;
    if (device->threads == 1 || elements < FORK_COST + FORK_COST_A_THREAD * device->threads) {
        task(job, chunk_of(cpu, length, 0, 1));
        return threads;
    }
#pragma omp parallel num_threads(device->threads)
    {
        if (omp_get_thread_num() == 0)
            threads = omp_get_num_threads();
        task(job, chunk_of(cpu, length, omp_get_thread_num(), omp_get_num_threads()));
    }
    return threads;
}

static void release_work(cpu_device *cpu)
{
    free(cpu->listed.index);
    free(cpu->listed.value);
    free(cpu->work);
}

static bool reserve(bu_device *device, int64_t length)
{
    cpu_device *cpu = (cpu_device *)device;
    if (length <= cpu->reserved)
        return true;
    int64_t stride = padded_length(max64(length, RANK_K_WORK));
    int64_t *index = alloc_aligned((size_t)length * sizeof *index);
    double *value = alloc_aligned((size_t)length * sizeof *value);
    double *work = alloc_aligned((size_t)(stride * device->threads) * sizeof *work);
    if (!index || !value || !work) {
        free(index);
        free(value);
        free(work);
        return false;
    }
    release_work(cpu);
    cpu->listed = (nonzeros){0, index, value};
    cpu->work = work;
    cpu->work_stride = stride;
    cpu->reserved = length;
    return true;
}

bool cpu_ensure_work(bu_device *device, int64_t length)
{
    if (reserve(device, length))
        return true;
    set_error(&device->error, BU_DEVICE_FAILED, "out of memory for the CPU's work space");
    return false;
}

static void close_device(bu_device *device)
{
    release_work((cpu_device *)device);
    free(device);
}
static bu_status require(bu_device *device, double bytes, const char *what, bu_error *error)
{
    (void)device;
    return require_host_memory(bytes, what, error);
}
static void *alloc(bu_device *device, size_t bytes)
{
    (void)device;
    return alloc_aligned(bytes);
}
static void release(bu_device *device, void *data)
{
    (void)device;
    free(data);
}

static void transfer(bu_device *device, void *to, const void *from, size_t bytes)
{
    (void)device;
    if (bytes)
        memcpy(to, from, bytes);
}

static void do_nothing(bu_device *device)
{
    (void)device;
}

static int make_current(bu_device *device, int which)
{
    (void)device;
    return which;
}

static void mark(bu_device *device, int slot)
{
    ((cpu_device *)device)->marks[slot] = now_seconds();
}

static double between(bu_device *device, int earlier, int later)
{
    const cpu_device *cpu = (cpu_device *)device;
    return cpu->marks[later] - cpu->marks[earlier];
}

static void label(bu_device *device, const char *name)
{
    (void)device;
    (void)name;
}

static const bu_device_ops cpu_ops = {
    .close = close_device,
    .make_current = make_current,
    .require = require,
    .alloc = alloc,
    .release = release,
    .reserve = reserve,
    .upload = transfer,
    .download = transfer,
    .synchronize = do_nothing,
    .mark = mark,
    .between = between,
    .label = label,
    .hold = do_nothing,
    .fill = cpu_fill,
    .copy = cpu_copy,
    .axpy = cpu_axpy,
    .edit = cpu_edit,
    .price = cpu_price,
    .test_ratios = cpu_test_ratios,
    .read_choice = cpu_read_choice,
    .pivot_size = cpu_pivot_size,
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
    .lu_reserve = cpu_lu_reserve,
    .lu_factor = cpu_lu_factor,
    .lu_invert = cpu_lu_invert,
    .omega = cpu_omega,
    .omega_fixed = cpu_omega,
    .by_columns = cpu_by_columns,
    .column_blocks = cpu_column_blocks,
    .by_elements = cpu_by_elements,
    .prepare = cpu_prepare,
    .rank1 = cpu_rank1,
};

static const bu_device_traits cpu_traits = {.uses_host_memory = true,
                                            .uses_threads = true,
                                            .dislikes_columns = true,
                                            .block_size_flag = BU_USES_STRIPS,
                                            .least_delay = 1,
                                            .gemm_order = 1536};

enum { AUTO, AVX512, AVX2, PORTABLE, VARIANTS };

/* The kernels that this CPU can run; NULL for the others. */
static void usable_kernels(const cpu_kernels *usable[VARIANTS])
{
    usable[AVX512] = usable[AVX2] = NULL;
    usable[PORTABLE] = &kernels_portable;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        usable[AVX2] = &kernels_avx2;
    if (__builtin_cpu_supports("avx512f"))
        usable[AVX512] = &kernels_avx512;
#endif
    usable[AUTO] = usable[AVX512] ? usable[AVX512] : usable[AVX2] ? usable[AVX2] : usable[PORTABLE];
}

int cpu_threads(const bu_options *options)
{
    return (int)min64(options->threads ? options->threads : default_threads(),
                      omp_get_thread_limit());
}

bu_status cpu_open(const bu_options *options, bu_device **result, bu_error *error)
{
    static const char *const names[VARIANTS] = {"auto", "avx512", "avx2", "portable"};
    const cpu_kernels *usable[VARIANTS];
    usable_kernels(usable);
    const char *name = options->kernels ? options->kernels : getenv("BU_KERNELS");
    int variant = name && *name ? choose_name("kernel set", name, names, VARIANTS, error) : AUTO;
    if (variant < 0)
        return BU_INVALID;
    if (!usable[variant])
        return FAIL(error, BU_UNSUPPORTED, "this CPU cannot run the %s kernels. Use %s", name,
                    usable[AUTO]->name);

    const int threads = cpu_threads(options);
    TRY(blas_prepare(threads, error));
    cpu_device *cpu = calloc(1, sizeof *cpu);
    if (!cpu)
        return OUT_OF_MEMORY(error);
    bu_device *device = &cpu->device;
    cpu->kernels = usable[variant];
    *device = (bu_device){
        .ops = &cpu_ops, .name = "cpu", .traits = cpu_traits, .block_size = options->block_size};
    device->threads = device->host_threads = threads;
    format_into(device->kernels, sizeof device->kernels, "%s", cpu->kernels->name);
    read_cpu_model("/proc/cpuinfo", device->hardware, sizeof device->hardware);
    blas_describe(device);
    blas_warn(device);
    if (!reserve(device, 1)) {
        free(cpu);
        return OUT_OF_MEMORY(error);
    }
    *result = device;
    return BU_OK;
}
