/* The CUDA device. Each has one stream, on which all its operations are queued.
 * These sources also compile for the host against the tests' emulator, so kernels are launched
 * through `launch`, and shared memory is always dynamic. */
#ifndef BU_DEVICE_CUDA_CUDA_CUH
#define BU_DEVICE_CUDA_CUDA_CUH

#include <cublas_v2.h>
#include <cuda_runtime.h>
#include <cusolverDn.h>

#include "bu/device/cuda/blocks.h"
#include "bu/device/table.h"

extern __shared__ double shared_doubles[];

__device__ static inline real *shared_reals()
{
    return reinterpret_cast<real *>(shared_doubles);
}

#ifdef __CUDACC__
#define UNROLLED _Pragma("unroll")
#define NOT_UNROLLED _Pragma("unroll 1")
#else
#define UNROLLED
#define NOT_UNROLLED
#endif

/* A buffer that is handed out from its start, piece by piece. */
struct buffer {
    char *data;
    size_t size, used;
};

struct cuda_device : bu_device {
    int index;
    cudaStream_t queue;
    cublasHandle_t cublas;
    cudaEvent_t marks[BU_MARKS];
    bool is_ahead[BU_MARKS]; /* the stream has not been waited for since this mark */
    buffer staging;    /* pinned host memory, free again whenever the stream has been waited for */
    bu_choice *choice; /* pinned too; kernels write it */
    double *partials;  /* a result from each block of a reduction */
    unsigned *ticket;  /* counts those blocks; zero between kernels */
    buffer thrust_scratch[4];
    int most_shared;          /* bytes a block, with opt-in */
    int64_t resident_threads; /* the most that the card runs at once */

    cusolverDnHandle_t cusolver; /* these only after lu_reserve */
    buffer solver_work, solver_host_work;
    int *solver_info;
};

/* Each makes a failure stick to the device, and is true on success. */
bool fail(cuda_device *gpu, bool for_memory, const char *what, const char *cause);
bool succeeded(cuda_device *gpu, cudaError_t result, const char *what);
bool succeeded(cuda_device *gpu, cublasStatus_t result, const char *what);

/* The same for what is queued, which counts as a launch. */
template <typename Result> bool queued(cuda_device *gpu, Result result, const char *what)
{
    gpu->counts.launches++;
    return succeeded(gpu, result, what);
}

/* Waits for the stream, also on a device that has failed. */
void wait_for(cuda_device *gpu);

int make_current(bu_device *device, int which);

/* Has the device as the calling thread's while it lives, and then puts the caller's back. It stands
 * for the device, and is NULL if that is, or has failed. */
class entered
{
  public:
    explicit entered(bu_device *device)
        : gpu(device && device->error.status == BU_OK ? static_cast<cuda_device *>(device)
                                                      : nullptr),
          callers(gpu ? make_current(gpu, BU_OWN_DEVICE) : 0)
    {
    }
    entered(const entered &) = delete;
    entered &operator=(const entered &) = delete;
    ~entered()
    {
        if (gpu)
            make_current(gpu, callers);
    }
    operator cuda_device *() const
    {
        return gpu;
    }
    cuda_device *operator->() const
    {
        return gpu;
    }

  private:
    cuda_device *gpu;
    int callers;
};

struct launch_shape {
    dim3 grid, block;
    size_t shared_bytes;
};

template <typename... Parameters, typename... Arguments>
void launch(bu_device *device, const char *what, void (*kernel)(Parameters...), launch_shape shape,
            Arguments... arguments)
{
    const entered gpu(device);
    if (!gpu || !shape.grid.x || !shape.grid.y)
        return;
    cudaLaunchConfig_t config = {};
    config.gridDim = shape.grid;
    config.blockDim = shape.block;
    config.dynamicSmemBytes = shape.shared_bytes;
    config.stream = gpu->queue;
    queued(gpu, cudaLaunchKernelEx(&config, kernel, arguments...), what);
}

inline unsigned blocks_for(int64_t threads, int64_t block)
{
    return static_cast<unsigned>((threads + block - 1) / block);
}

/* A thread an entry. */
inline launch_shape over_vector(int64_t n, int64_t block = VECTOR_BLOCK)
{
    return {dim3(blocks_for(n, block)), dim3(static_cast<unsigned>(block)), 0};
}

/* A thread an element, x along a row so that accesses coalesce. A block takes several rows only
 * if they are short. Threads take a second row only past the limit on a grid's height. */
inline launch_shape over_matrix(const bu_device *device, real_matrix a)
{
    const int64_t width = min64(device->block_size, round_up(max64(a.cols, 1), WARP)),
                  height = device->block_size / width;
    return {
        dim3(blocks_for(a.cols, width), blocks_for(min64(a.rows, height * TALLEST_GRID), height)),
        dim3(static_cast<unsigned>(width), static_cast<unsigned>(height)), 0};
}

__device__ inline unsigned own_thread()
{
    return threadIdx.y * blockDim.x + threadIdx.x;
}
__device__ inline unsigned block_threads()
{
    return blockDim.x * blockDim.y;
}
__device__ inline int64_t thread_x()
{
    return static_cast<int64_t>(blockIdx.x) * blockDim.x + threadIdx.x;
}
__device__ inline int64_t thread_y()
{
    return static_cast<int64_t>(blockIdx.y) * blockDim.y + threadIdx.y;
}
__device__ inline int64_t grid_height()
{
    return static_cast<int64_t>(gridDim.y) * blockDim.y;
}

/* Each file enters its operations into the table: see bu/device/table.h. */
void add_choices(bu_device_ops *ops);
void add_memory_operations(bu_device_ops *ops);
void add_solver_operations(bu_device_ops *ops);
void add_blas_operations(bu_arithmetic *ops);
void add_plain_kernels(bu_arithmetic *ops);
void add_update_kernels(bu_arithmetic *ops);
void add_arithmetic(bu_device_ops *ops);
void add_arithmetic_single(bu_device_ops *ops);

void close_solver(cuda_device *gpu);

#endif
