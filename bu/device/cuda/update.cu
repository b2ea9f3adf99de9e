/* The update kernels of Shah et al., section III. */
#include <initializer_list>

#include "bu/device/cuda/cuda.cuh"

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
    for (int64_t first = thread_x(); first < omega.n; first += threads * LOADS_IN_FLIGHT) {
        double alpha[LOADS_IN_FLIGHT];
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++)
            alpha[t] = first + t * threads < omega.n ? pivot.alpha[first + t * threads] : 0;
        UNROLLED
        for (int t = 0; t < LOADS_IN_FLIGHT; t++) {
            const int64_t i = first + t * threads;
            if (i < omega.n)
                omega.data[i * omega.inc] = (i == pivot.k ? 1 : -alpha[t]) / pivot.theta;
        }
    }
}

template <int ROWS> __device__ void copy_to_shared(const double *omega, int64_t count)
{
    const int64_t threads = blockDim.x;
    NOT_UNROLLED
    for (int64_t first = threadIdx.x; first < count; first += threads * ROWS) {
        double values[ROWS];
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            values[t] = first + t * threads < count ? omega[first + t * threads] : 0;
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            if (first + t * threads < count)
                shared_doubles[first + t * threads] = values[t];
    }
}

/* Goes down a column for as long as ROWS rows are left, and returns the next. The compiler cannot
 * tell that rows are apart, and would not move a load ahead of a store. */
template <int ROWS> __device__ int64_t walk_down(bu_vector column, int64_t first, double old)
{
    NOT_UNROLLED
    for (; first + ROWS <= column.n; first += ROWS) {
        double entries[ROWS], *top = column.data + first * column.inc;
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            entries[t] = top[t * column.inc];
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            top[t * column.inc] = entries[t] + old * shared_doubles[first + t];
    }
    return first;
}

/* Eq. (14). The block copies omega to shared memory together; then each thread walks down its
 * column, and sets row k last. Threads past the last column still help with the copy. */
template <int ROWS> __device__ void update_columns(bu_matrix a, const double *omega, int64_t k)
{
    copy_to_shared<LOADS_IN_FLIGHT>(omega, a.rows);
    __syncthreads();
    if (thread_x() >= a.cols)
        return;
    const bu_vector column = {a.data + thread_x(), a.rows, a.ld};
    const double old = column.data[k * column.inc];
    walk_down<1>(column, walk_down<4>(column, walk_down<ROWS>(column, 0, old), old), old);
    column.data[k * column.inc] = old * shared_doubles[k];
}

__global__ void __launch_bounds__(MATRIX_BLOCK)
    columns_kernel(bu_matrix a, const double *omega, int64_t k)
{
    update_columns<24>(a, omega, k);
}

/* A larger block leaves each thread only 64 registers. */
__global__ void __launch_bounds__(2 * MATRIX_BLOCK)
    wide_block_columns_kernel(bu_matrix a, const double *omega, int64_t k)
{
    update_columns<8>(a, omega, k);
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
    launch(device, "omega", omega_fixed_kernel, {dim3(FIXED_BLOCKS), dim3(FIXED_BLOCK), 0}, to,
           *pivot);
}

void by_columns(bu_device *device, bu_matrix a, const double *omega, int64_t k)
{
    launch_shape shape = over_vector(a.cols, device->block_size);
    shape.shared_bytes = static_cast<size_t>(a.rows) * sizeof(double);
    launch(device, "col-wise",
           device->block_size > MATRIX_BLOCK ? wide_block_columns_kernel : columns_kernel, shape, a,
           omega, k);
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
    for (const auto kernel : {columns_kernel, wide_block_columns_kernel})
        if (const entered current{gpu})
            succeeded(gpu,
                      cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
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
