/* The update kernels of Shah et al., section III. */
#include "bu/cuda/cuda.cuh"

namespace
{

__device__ double omega_at(const bu_exchange &pivot, int64_t i)
{
    return (i == pivot.k ? 1 : -pivot.alpha[i]) / pivot.theta;
}

__global__ void omega_kernel(bu_vector omega, bu_exchange pivot)
{
    const int64_t i = thread_x();
    if (i < omega.n)
        omega.data[i * omega.inc] = omega_at(pivot, i);
}

/* Section III-B: the number of threads does not depend on m. */
__global__ void omega_fixed_kernel(bu_vector omega, bu_exchange pivot)
{
    const int64_t threads = static_cast<int64_t>(gridDim.x) * blockDim.x;
    for (int64_t i = thread_x(); i < omega.n; i += threads)
        omega.data[i * omega.inc] = omega_at(pivot, i);
}

/* Eq. (14). The block copies omega to shared memory together; then each thread walks down its
 * column, and does row k last. Threads past the last column still help with the copy. */
__global__ void columns_kernel(bu_matrix a, const double *omega, int64_t k)
{
    for (int64_t i = threadIdx.x; i < a.rows; i += blockDim.x)
        shared_doubles[i] = omega[i];
    __syncthreads();
    const int64_t j = thread_x();
    if (j >= a.cols)
        return;
    const double old = a.data[k * a.ld + j];
    for (int64_t i = 0; i < a.rows; i++)
        if (i != k)
            a.data[i * a.ld + j] += old * shared_doubles[i];
    a.data[k * a.ld + j] = old * shared_doubles[k];
}

/* Eq. (15) and (16): a branch and a division in every thread. */
__global__ void elements_kernel(bu_matrix to, bu_matrix from, const double *row, bu_exchange pivot)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < to.rows && j < to.cols; i += grid_height()) {
        const double quotient = row[j] / pivot.theta;
        to.data[i * to.ld + j] =
            i == pivot.k ? quotient : from.data[i * from.ld + j] - quotient * pivot.alpha[i];
    }
}

/* Section III-F, step 1: three jobs for each of m threads. */
__global__ void prepare_kernel(bu_vector old, double *row, double *omega, bu_exchange pivot)
{
    const int64_t i = thread_x();
    if (i >= old.n)
        return;
    row[i] = old.data[i];
    old.data[i] = 0;
    omega[i] = omega_at(pivot, i);
}

/* Eq. (19) */
__global__ void rank1_kernel(bu_matrix a, const double *__restrict__ u,
                             const double *__restrict__ v)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < a.rows && j < a.cols; i += grid_height())
        a.data[i * a.ld + j] += u[i] * v[j];
}

void omega(bu_device *device, bu_vector to, const bu_exchange *pivot)
{
    launch(device, "omega", omega_kernel, over_vector(to.n), to, *pivot);
}

void omega_fixed(bu_device *device, bu_vector to, const bu_exchange *pivot)
{
    launch(device, "omega", omega_fixed_kernel,
           {dim3(FIXED_TEAM_BLOCKS), dim3(FIXED_TEAM_BLOCK), 0}, to, *pivot);
}

void by_columns(bu_device *device, bu_matrix a, const double *omega, int64_t k)
{
    launch_shape shape = over_vector(a.cols, device->block_size);
    shape.shared_bytes = static_cast<size_t>(a.rows) * sizeof(double);
    launch(device, "col-wise", columns_kernel, shape, a, omega, k);
}

/* Also opts in to all the shared memory that the card has. */
int column_blocks(bu_device *device, int64_t m, int64_t *sizes, bu_error *error)
{
    auto *gpu = static_cast<cuda_device *>(device);
    const double needed = static_cast<double>(m) * sizeof(double);
    if (needed > gpu->most_shared) {
        set_error(error, BU_UNSUPPORTED,
                  "col-wise needs %s of shared memory for m = %ld; this GPU has %s a block, enough "
                  "for m = %d. Use ele-pro",
                  format_bytes(needed).text, static_cast<long>(m),
                  format_bytes(gpu->most_shared).text,
                  gpu->most_shared / static_cast<int>(sizeof(double)));
        return 0;
    }
    if (enter(gpu))
        succeeded(gpu,
                  cudaFuncSetAttribute(columns_kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                       gpu->most_shared),
                  "opting in to shared memory");
    /* The paper's Fig. 8, and two smaller sizes for cards with more multiprocessors than its eight.
     */
    static const int64_t tried[BU_MOST_BLOCK_SIZES] = {32, 64, 128, 256, 384, 512, 672, 1024};
    int count = 0;
    for (const int64_t size : tried)
        if (count == 0 || sizes[count - 1] < m)
            sizes[count++] = size;
    return count;
}

void by_elements(bu_device *device, bu_matrix to, bu_matrix from, const double *row,
                 const bu_exchange *pivot)
{
    launch(device, "the element-wise update", elements_kernel, over_matrix(device, to), to, from,
           row, *pivot);
}

void prepare(bu_device *device, bu_matrix a, double *row, double *omega, const bu_exchange *pivot)
{
    launch(device, "prepare", prepare_kernel, over_vector(a.cols), bu_row(a, pivot->k), row, omega,
           *pivot);
}

void rank1(bu_device *device, bu_matrix a, const double *u, const double *v)
{
    launch(device, "rank-1", rank1_kernel, over_matrix(device, a), a, u, v);
}

} // namespace

void add_update_kernels(bu_device_ops *ops)
{
    ops->omega = omega;
    ops->omega_fixed = omega_fixed;
    ops->by_columns = by_columns;
    ops->column_blocks = column_blocks;
    ops->by_elements = by_elements;
    ops->prepare = prepare;
    ops->rank1 = rank1;
}
