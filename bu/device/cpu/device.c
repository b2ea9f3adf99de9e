/* Opening the CPU device; its memory and its clock. */
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "bu/device/cpu/cpu.h"
#include "bu/device/cpu/kernels.h"
#include "bu/device/cpu/model.h"

static void release_work(cpu_device *cpu)
{
    free(cpu->listed_index);
    free(cpu->listed_value);
    free(cpu->work);
}

static bool reserve(bu_device *device, int64_t length)
{
    cpu_device *cpu = (cpu_device *)device;
    if (length <= cpu->reserved)
        return true;
    const int64_t work_bytes =
        (int64_t)bu_matrix_bytes(1, max64(length, RANK_K_BYTES / sizeof(double)));
    int64_t *index = alloc_aligned((size_t)length * sizeof *index);
    double *value = alloc_aligned((size_t)length * sizeof *value);
    char *work = alloc_aligned((size_t)(work_bytes * device->threads));
    if (!index || !value || !work) {
        free(index);
        free(value);
        free(work);
        return false;
    }
    release_work(cpu);
    cpu->listed_index = index;
    cpu->listed_value = value;
    cpu->work = work;
    cpu->work_bytes = work_bytes;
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

static void round_to_single(bu_device *device, float *to, const double *from, int64_t n)
{
    (void)device;
    for (int64_t i = 0; i < n; i++)
        to[i] = (float)from[i];
}

static void widen_to_double(bu_device *device, double *to, const float *from, int64_t n)
{
    (void)device;
    for (int64_t i = 0; i < n; i++)
        to[i] = from[i];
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
    .round_to_single = round_to_single,
    .widen_to_double = widen_to_double,
    .mark = mark,
    .between = between,
    .label = label,
    .hold = do_nothing,
    .price = cpu_price,
    .test_ratios = cpu_test_ratios,
    .read_choice = cpu_read_choice,
    .pivot_size = cpu_pivot_size,
    .lu_reserve = cpu_lu_reserve,
    .lu_factor = cpu_lu_factor,
    .lu_invert = cpu_lu_invert,
    .arithmetic = &cpu_arithmetic,
    .arithmetic_single = &cpu_arithmetic_single,
};

static const bu_device_traits cpu_traits = {.uses_host_memory = true,
                                            .uses_threads = true,
                                            .dislikes_columns = true,
                                            .block_size_flag = BU_USES_STRIPS,
                                            .least_delay = 1,
                                            .gemm_order = 1536};

static bool can_run(kernel_set set)
{
#ifdef __x86_64__
    if (set == AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (set == AVX512)
        return __builtin_cpu_supports("avx512f");
#endif
    return set == PORTABLE;
}

int cpu_threads(const bu_options *options)
{
    return (int)min64(options->threads ? options->threads : default_threads(),
                      omp_get_thread_limit());
}

bu_status cpu_open(const bu_options *options, bu_device **result, bu_error *error)
{
    static const char *const names[KERNEL_SETS] = {"auto", "avx512", "avx2", "portable"};
    const kernel_set best = can_run(AVX512) ? AVX512 : can_run(AVX2) ? AVX2 : PORTABLE;
    const char *name = options->kernels ? options->kernels : getenv("BU_KERNELS");
    const int asked =
        name && *name ? choose_name("kernel set", name, names, KERNEL_SETS, error) : KERNELS_AUTO;
    if (asked < 0)
        return BU_INVALID;
    const kernel_set set = asked == KERNELS_AUTO ? best : (kernel_set)asked;
    if (!can_run(set))
        return FAIL(error, BU_UNSUPPORTED, "this CPU cannot run the %s kernels. Use %s", name,
                    names[best]);

    const int threads = cpu_threads(options);
    TRY(blas_prepare(threads, error));
    cpu_device *cpu = calloc(1, sizeof *cpu);
    if (!cpu)
        return OUT_OF_MEMORY(error);
    bu_device *device = &cpu->device;
    cpu->kernels = set;
    *device = (bu_device){
        .ops = &cpu_ops, .name = "cpu", .traits = cpu_traits, .block_size = options->block_size};
    device->threads = device->host_threads = threads;
    format_into(device->kernels, sizeof device->kernels, "%s", names[set]);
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
