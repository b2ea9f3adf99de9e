/* Opening and closing a GPU, its clock, and the module's one exported symbol. */
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <nvtx3/nvToolsExt.h>

#include "bu/device/cuda/cuda.cuh"

/* The runtime has these, but their header is a package of its own that may be missing. */
extern "C" cudaError_t cudaProfilerStart();
extern "C" cudaError_t cudaProfilerStop();

namespace
{

/* A reduction has three numbers from each block, and three from the kernel before it. */
constexpr size_t STAGING_BYTES = 4 << 20, PARTIALS = size_t{3} * (MOST_JOINED_BLOCKS + 1);

void mark(bu_device *device, int slot)
{
    if (const entered gpu{device})
        succeeded(gpu, cudaEventRecord(gpu->marks[slot], gpu->queue), "recording an event");
    static_cast<cuda_device *>(device)->is_ahead[slot] = true;
}

double between(bu_device *device, int earlier, int later)
{
    const entered gpu(device);
    float milliseconds = 0;
    if (gpu && gpu->is_ahead[later])
        wait_for(gpu);
    if (gpu && gpu->error.status == BU_OK)
        succeeded(gpu, cudaEventElapsedTime(&milliseconds, gpu->marks[earlier], gpu->marks[later]),
                  "reading the clock");
    return 1e-3 * milliseconds;
}

/* About 200 us, in which the host can queue a few dozen launches. */
__global__ void hold_kernel()
{
    constexpr long long CYCLES = 300000;
    const long long start = clock64();
    while (clock64() - start < CYCLES)
        continue;
}

void hold(bu_device *device)
{
    launch(device, "holding the stream", hold_kernel, over_vector(1, 1));
}

/* nvprof cannot select by range, so it is started and stopped around the step that it is to count.
 */
void label(bu_device *, const char *name)
{
    static const char *const profiled = getenv("BU_PROFILED_STEP");
    static thread_local bool is_profiling;
    if (is_profiling)
        cudaProfilerStop();
    if (name)
        nvtxRangePushA(name);
    else
        nvtxRangePop();
    is_profiling = name && profiled && strcmp(name, profiled) == 0;
    if (is_profiling)
        cudaProfilerStart();
}

void close_gpu(bu_device *device)
{
    auto *gpu = static_cast<cuda_device *>(device);
    const int callers = make_current(gpu, BU_OWN_DEVICE);
    if (gpu->queue)
        cudaStreamSynchronize(gpu->queue);
    close_solver(gpu);
    if (gpu->cublas)
        cublasDestroy(gpu->cublas);
    for (cudaEvent_t event : gpu->marks)
        if (event)
            cudaEventDestroy(event);
    cudaFree(gpu->partials);
    for (const buffer &scratch : gpu->thrust_scratch)
        cudaFree(scratch.data);
    if (gpu->staging.data)
        cudaFreeHost(gpu->staging.data);
    if (gpu->queue)
        cudaStreamDestroy(gpu->queue);
    make_current(gpu, callers);
    cudaGetLastError();
    free(gpu);
}

bu_device_ops make_table()
{
    bu_device_ops ops = {};
    ops.close = close_gpu;
    ops.make_current = make_current;
    ops.mark = mark;
    ops.between = between;
    ops.label = label;
    ops.hold = hold;
    add_choices(&ops);
    add_memory_operations(&ops);
    add_solver_operations(&ops);
    add_arithmetic(&ops);
    add_arithmetic_single(&ops);
    return ops;
}

bu_device_traits make_traits()
{
    bu_device_traits traits = {};
    traits.is_accelerator = traits.launches_kernels = true;
    traits.block_size_flag = BU_USES_BLOCKS;
    traits.least_delay = BU_LEAST_DELAY_BOUND;
    traits.usual_block_size = MATRIX_BLOCK;
    traits.gemm_order = 4096;
    traits.longest_call = INT32_MAX;
    return traits;
}

bu_status find_gpu(int index, bu_error *error)
{
    int count = 0;
    const cudaError_t result = cudaGetDeviceCount(&count);
    cudaGetLastError();
    if (result == cudaErrorInsufficientDriver || result == cudaErrorStubLibrary)
        return FAIL(error, BU_NO_DRIVER,
                    "no NVIDIA driver for CUDA %d.%d is installed. Install or update it, or use "
                    "--device cpu",
                    CUDART_VERSION / 1000, CUDART_VERSION % 1000 / 10);
    if (result == cudaErrorNoDevice || (result == cudaSuccess && count == 0))
        return FAIL(error, BU_NO_DEVICE,
                    "the NVIDIA driver finds no GPU. Check nvidia-smi and CUDA_VISIBLE_DEVICES");
    if (result != cudaSuccess)
        return FAIL(error, BU_DEVICE_FAILED, "CUDA does not start: %s", cudaGetErrorString(result));
    if (index >= count)
        return FAIL(error, BU_NO_DEVICE, "there is no cuda:%d; the last GPU is cuda:%d", index,
                    count - 1);
    return BU_OK;
}

bu_status describe(cuda_device *gpu)
{
    cudaDeviceProp card;
    if (gpu->error.status != BU_OK ||
        !succeeded(gpu, cudaGetDeviceProperties(&card, gpu->index), "reading its properties"))
        return gpu->error.status;
    format_into(gpu->hardware, sizeof gpu->hardware, "%s", card.name);
    format_into(gpu->kernels, sizeof gpu->kernels, "sm_%d%d", card.major, card.minor);
    gpu->most_shared = static_cast<int>(max64(static_cast<int64_t>(card.sharedMemPerBlock),
                                              static_cast<int64_t>(card.sharedMemPerBlockOptin)));
    gpu->resident_threads = int64_t{card.multiProcessorCount} * card.maxThreadsPerMultiProcessor;

    cudaFuncAttributes attributes;
    const cudaError_t probe = cudaFuncGetAttributes(&attributes, hold_kernel);
    if (probe == cudaErrorNoKernelImageForDevice || probe == cudaErrorInvalidDeviceFunction)
        return FAIL(&gpu->error, BU_OLD_DEVICE,
                    "this build holds no code for the %s (%s). Build with a toolkit that supports "
                    "it, and -DCMAKE_CUDA_ARCHITECTURES=%d%d",
                    card.name, gpu->kernels, card.major, card.minor);
    if (gpu->block_size > card.maxThreadsPerBlock)
        return FAIL(&gpu->error, BU_UNSUPPORTED,
                    "a block of %ld threads is past this GPU's limit of %d",
                    static_cast<long>(gpu->block_size), card.maxThreadsPerBlock);
    succeeded(gpu, probe, "loading the kernels");
    return gpu->error.status;
}

bu_status acquire(cuda_device *gpu)
{
    constexpr size_t partial_bytes = (PARTIALS + 1) * sizeof(double);
    int version = 0, driver = 0;
    void *staging = nullptr, *partials = nullptr;
    bool sound =
        succeeded(gpu, cudaStreamCreateWithFlags(&gpu->queue, cudaStreamNonBlocking),
                  "creating a stream") &&
        succeeded(gpu, cudaMallocHost(&staging, STAGING_BYTES + sizeof(bu_choice)),
                  "allocating pinned memory") &&
        succeeded(gpu, cudaMalloc(&partials, partial_bytes), "allocating scratch memory") &&
        succeeded(gpu, cudaMemsetAsync(partials, 0, partial_bytes, gpu->queue), "clearing it") &&
        succeeded(gpu, cublasCreate(&gpu->cublas), "starting cuBLAS") &&
        succeeded(gpu, cublasSetStream(gpu->cublas, gpu->queue), "starting cuBLAS") &&
        succeeded(gpu, cublasGetVersion(gpu->cublas, &version), "starting cuBLAS") &&
        succeeded(gpu, cudaDriverGetVersion(&driver), "reading the driver's version");
    for (cudaEvent_t &event : gpu->marks)
        sound = sound && succeeded(gpu, cudaEventCreate(&event), "creating an event");
    gpu->stream = gpu->queue;
    gpu->staging = {static_cast<char *>(staging), STAGING_BYTES, 0};
    gpu->partials = static_cast<double *>(partials);
    if (sound) {
        gpu->choice = reinterpret_cast<bu_choice *>(gpu->staging.data + STAGING_BYTES);
        gpu->ticket = reinterpret_cast<unsigned *>(gpu->partials + PARTIALS);
    }
    format_into(gpu->blas, sizeof gpu->blas, "cuBLAS %d.%d.%d, CUDA %d.%d, driver for CUDA %d.%d",
                version / 10000, version / 100 % 100, version % 100, CUDART_VERSION / 1000,
                CUDART_VERSION % 1000 / 10, driver / 1000, driver % 1000 / 10);
    return gpu->error.status;
}

#ifdef BU_EMULATED
constexpr bool IS_EMULATED = true;
#else
constexpr bool IS_EMULATED = false;
#endif

bu_status open_gpu(int index, const bu_options *options, bu_device **device, bu_error *error)
{
    static const bu_device_ops table = make_table();
    auto *gpu = static_cast<cuda_device *>(calloc(1, sizeof(cuda_device)));
    if (!gpu)
        return OUT_OF_MEMORY(error);
    gpu->index = index;
    gpu->threads = 1;
    gpu->traits = make_traits();
    gpu->is_emulated = IS_EMULATED;
    gpu->block_size = options->block_size ? options->block_size : gpu->traits.usual_block_size;
    format_into(gpu->name, sizeof gpu->name, "cuda:%d", index);
    const int callers = make_current(gpu, BU_OWN_DEVICE);
    bu_status status = describe(gpu);
    if (status == BU_OK)
        status = acquire(gpu);
    make_current(gpu, callers);
    if (status != BU_OK) {
        set_error(error, status, "%s", gpu->error.message);
        close_gpu(gpu);
        return status;
    }
    gpu->ops = &table;
    *device = gpu;
    return BU_OK;
}

} // namespace

bool fail(cuda_device *gpu, bool for_memory, const char *what, const char *cause)
{
    if (gpu->error.status == BU_OK)
        set_error(&gpu->error, for_memory && !gpu->ops ? BU_NO_MEMORY : BU_DEVICE_FAILED,
                  "%s: %s failed: %s", gpu->name, what, cause);
    return false;
}

bool succeeded(cuda_device *gpu, cudaError_t result, const char *what)
{
    return result == cudaSuccess ||
           fail(gpu, result == cudaErrorMemoryAllocation, what, cudaGetErrorString(result));
}

bool succeeded(cuda_device *gpu, cublasStatus_t result, const char *what)
{
    return result == CUBLAS_STATUS_SUCCESS ||
           fail(gpu, result == CUBLAS_STATUS_ALLOC_FAILED, what, cublasGetStatusString(result));
}

void wait_for(cuda_device *gpu)
{
    gpu->counts.waits++;
    succeeded(gpu, cudaStreamSynchronize(gpu->queue), "queued work");
    gpu->staging.used = 0;
    std::fill_n(gpu->is_ahead, BU_MARKS, false);
}

extern "C" BU_API const bu_module bu_cuda_module;
const bu_module bu_cuda_module = {BU_VERSION, BU_TABLE_SIZE, IS_EMULATED, find_gpu, open_gpu};
