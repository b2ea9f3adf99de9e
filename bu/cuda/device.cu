/* Opening and closing a GPU, its clock, and the module's one exported symbol. */
#include <cstdlib>
#include <nvtx3/nvToolsExt.h>

#include "bu/cuda/cuda.cuh"

namespace
{

constexpr size_t STAGING_BYTES = 4 << 20, SCRATCH_BYTES = 1 << 20;

bool fail(cuda_device *gpu, bool for_memory, const char *what, const char *cause)
{
    if (gpu->error.status == BU_OK)
        set_error(&gpu->error, for_memory && !gpu->ops ? BU_NO_MEMORY : BU_DEVICE_FAILED,
                  "%s: %s failed: %s", gpu->name, what, cause);
    return false;
}

void mark(bu_device *device, int slot)
{
    if (cuda_device *gpu = enter(device))
        succeeded(gpu, cudaEventRecord(gpu->marks[slot], gpu->queue), "recording an event");
}

double between(bu_device *device, int earlier, int later)
{
    cuda_device *gpu = enter(device);
    float milliseconds = 0;
    if (gpu && succeeded(gpu, cudaEventSynchronize(gpu->marks[later]), "queued work"))
        succeeded(gpu, cudaEventElapsedTime(&milliseconds, gpu->marks[earlier], gpu->marks[later]),
                  "reading the clock");
    return 1e-3 * milliseconds;
}

void label(bu_device *, const char *name)
{
    if (name)
        nvtxRangePushA(name);
    else
        nvtxRangePop();
}

void close_gpu(bu_device *device)
{
    auto *gpu = static_cast<cuda_device *>(device);
    cudaSetDevice(gpu->index);
    if (gpu->queue)
        cudaStreamSynchronize(gpu->queue);
    close_solver(gpu);
    if (gpu->cublas)
        cublasDestroy(gpu->cublas);
    for (cudaEvent_t event : gpu->marks)
        if (event)
            cudaEventDestroy(event);
    cudaFree(gpu->scratch.data);
    if (gpu->staging.data)
        cudaFreeHost(gpu->staging.data);
    if (gpu->queue)
        cudaStreamDestroy(gpu->queue);
    cudaGetLastError();
    free(gpu);
}

bu_device_ops make_table()
{
    bu_device_ops ops = {};
    ops.close = close_gpu;
    ops.mark = mark;
    ops.between = between;
    ops.label = label;
    add_blas_operations(&ops);
    add_memory_operations(&ops);
    add_plain_kernels(&ops);
    add_reductions(&ops);
    add_solver_operations(&ops);
    add_update_kernels(&ops);
    return ops;
}

bu_device_traits make_traits()
{
    bu_device_traits traits = {};
    traits.is_accelerator = traits.launches_kernels = true;
    traits.block_size_flag = BU_USES_BLOCKS;
    traits.least_delay = BU_LEAST_DELAY_BOUND;
    traits.gemm_order = 4096;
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
    if (!succeeded(gpu, cudaSetDevice(gpu->index), "starting") ||
        !succeeded(gpu, cudaGetDeviceProperties(&card, gpu->index), "reading its properties"))
        return gpu->error.status;
    format_into(gpu->hardware, sizeof gpu->hardware, "%s", card.name);
    format_into(gpu->kernels, sizeof gpu->kernels, "sm_%d%d", card.major, card.minor);
    gpu->most_shared = static_cast<int>(max64(static_cast<int64_t>(card.sharedMemPerBlock),
                                              static_cast<int64_t>(card.sharedMemPerBlockOptin)));

    const cudaError_t probe = probe_kernels();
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
    int version = 0, driver = 0;
    void *staging = nullptr, *scratch = nullptr;
    bool sound =
        succeeded(gpu, cudaStreamCreateWithFlags(&gpu->queue, cudaStreamNonBlocking),
                  "creating a stream") &&
        succeeded(gpu, cudaMallocHost(&staging, STAGING_BYTES), "allocating pinned memory") &&
        succeeded(gpu, cudaMalloc(&scratch, SCRATCH_BYTES), "allocating scratch memory") &&
        succeeded(gpu, cublasCreate(&gpu->cublas), "starting cuBLAS") &&
        succeeded(gpu, cublasSetStream(gpu->cublas, gpu->queue), "starting cuBLAS") &&
        succeeded(gpu, cublasGetVersion(gpu->cublas, &version), "starting cuBLAS") &&
        succeeded(gpu, cudaDriverGetVersion(&driver), "reading the driver's version");
    for (cudaEvent_t &event : gpu->marks)
        sound = sound && succeeded(gpu, cudaEventCreate(&event), "creating an event");
    gpu->stream = gpu->queue;
    gpu->staging = {static_cast<char *>(staging), STAGING_BYTES, 0};
    gpu->scratch = {static_cast<char *>(scratch), SCRATCH_BYTES, 0};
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
    TRY(find_gpu(index, error));
    auto *gpu = static_cast<cuda_device *>(calloc(1, sizeof(cuda_device)));
    if (!gpu)
        return OUT_OF_MEMORY(error);
    gpu->index = index;
    gpu->threads = 1;
    gpu->traits = make_traits();
    gpu->is_emulated = IS_EMULATED;
    gpu->block_size =
        options->block_size ? options->block_size : static_cast<int64_t>(MATRIX_BLOCK);
    format_into(gpu->name, sizeof gpu->name, "cuda:%d", index);
    bu_status status = describe(gpu);
    if (status == BU_OK)
        status = acquire(gpu);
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

cuda_device *enter(bu_device *device)
{
    auto *gpu = static_cast<cuda_device *>(device);
    return gpu->error.status == BU_OK && succeeded(gpu, cudaSetDevice(gpu->index), "selecting it")
               ? gpu
               : nullptr;
}

extern "C" BU_API const bu_module bu_cuda_module;
const bu_module bu_cuda_module = {BU_VERSION, BU_TABLE_SIZE, IS_EMULATED, open_gpu};
