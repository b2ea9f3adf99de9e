/* The update kernels of Shah et al., section III. */
#include <initializer_list>

#include "bu/device/cuda/cuda.cuh"

namespace
{

__device__ real omega_at(const real_exchange &pivot, int64_t i)
{
    return (i == pivot.k ? 1 : -pivot.alpha[i]) / pivot.theta;
}

__global__ void omega_kernel(real_vector omega, real_exchange pivot)
{
    const int64_t i = thread_x();
    if (i < omega.n)
        omega.data[i * omega.inc] = omega_at(pivot, i);
}

/* Section III-B: the number of threads does not depend on m. */
__global__ void omega_fixed_kernel(real_vector omega, real_exchange pivot)
{
    const int64_t threads = static_cast<int64_t>(gridDim.x) * blockDim.x;
    for (int64_t first = thread_x(); first < omega.n; first += threads * LOADS_IN_FLIGHT) {
        real alpha[LOADS_IN_FLIGHT];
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

template <int ROWS> __device__ void copy_to_shared(const real *omega, int64_t count)
{
    const int64_t threads = blockDim.x;
    NOT_UNROLLED
    for (int64_t first = threadIdx.x; first < count; first += threads * ROWS) {
        real values[ROWS];
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            values[t] = first + t * threads < count ? omega[first + t * threads] : 0;
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            if (first + t * threads < count)
                shared_reals()[first + t * threads] = values[t];
    }
}

/* Goes down a column for as long as ROWS rows are left, and returns the next. The compiler cannot
 * tell that rows are apart, and would not move a load ahead of a store. */
template <int ROWS> __device__ int64_t walk_down(real_vector column, int64_t first, real old)
{
    NOT_UNROLLED
    for (; first + ROWS <= column.n; first += ROWS) {
        real entries[ROWS], *top = column.data + first * column.inc;
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            entries[t] = top[t * column.inc];
        UNROLLED
        for (int t = 0; t < ROWS; t++)
            top[t * column.inc] = entries[t] + old * shared_reals()[first + t];
    }
    return first;
}

/* Eq. (14). The block copies omega to shared memory together; then each thread walks down its
 * column, and sets row k last. Threads past the last column still help with the copy. */
template <int ROWS> __device__ void update_columns(real_matrix a, const real *omega, int64_t k)
{
    copy_to_shared<LOADS_IN_FLIGHT>(omega, a.rows);
    __syncthreads();
    if (thread_x() >= a.cols)
        return;
    const real_vector column = {a.data + thread_x(), a.rows, a.ld};
    const real old = column.data[k * column.inc];
    walk_down<1>(column, walk_down<4>(column, walk_down<ROWS>(column, 0, old), old), old);
    column.data[k * column.inc] = old * shared_reals()[k];
}

__global__ void __launch_bounds__(MATRIX_BLOCK)
    columns_kernel(real_matrix a, const real *omega, int64_t k)
{
    update_columns<24>(a, omega, k);
}

/* A larger block leaves each thread only 64 registers. */
__global__ void __launch_bounds__(2 * MATRIX_BLOCK)
    wide_block_columns_kernel(real_matrix a, const real *omega, int64_t k)
{
    update_columns<8>(a, omega, k);
}

/* Eq. (14) for a part of each column. A row of blocks takes `rows` rows, and needs only their part
 * of omega. Row k has been moved to `row`, as the blocks could not agree on when it is free. */
__global__ void __launch_bounds__(2 * MATRIX_BLOCK)
    partial_columns_kernel(real_matrix a, const real *omega, const real *row, int64_t rows)
{
    const int64_t top = blockIdx.y * rows, count = top + rows < a.rows ? rows : a.rows - top;
    copy_to_shared<1>(omega + top, count);
    __syncthreads();
    if (thread_x() >= a.cols)
        return;
    const real_vector part = {a.data + top * a.ld + thread_x(), count, a.ld};
    const real old = row[thread_x()];
    walk_down<1>(part, walk_down<LOADS_IN_FLIGHT>(part, 0, old), old);
}

/* Eq. (15) and (16): a branch and a division in every thread. */
__global__ void elements_kernel(real_matrix to, real_matrix from, const real *row,
                                real_exchange pivot)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < to.rows && j < to.cols; i += grid_height()) {
        const real quotient = row[j] / pivot.theta;
        to.data[i * to.ld + j] =
            i == pivot.k ? quotient : from.data[i * from.ld + j] - quotient * pivot.alpha[i];
    }
}

/* Eq. (17), in which row k shares no quotient with the others. */
__global__ void reordered_elements_kernel(real_matrix to, real_matrix from, const real *row,
                                          real_exchange pivot)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < to.rows && j < to.cols; i += grid_height())
        to.data[i * to.ld + j] =
            i == pivot.k ? row[j] / pivot.theta
                         : from.data[i * from.ld + j] - pivot.alpha[i] * row[j] / pivot.theta;
}

/* Section III-F, step 1: three jobs for each of m threads. */
__global__ void prepare_kernel(real_vector old, real *row, real *omega, real_exchange pivot)
{
    const int64_t i = thread_x();
    if (i >= old.n)
        return;
    row[i] = old.data[i];
    old.data[i] = 0;
    omega[i] = omega_at(pivot, i);
}

/* Eq. (19) */
__global__ void rank1_kernel(real_matrix a, const real *__restrict__ u, const real *__restrict__ v)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < a.rows && j < a.cols; i += grid_height())
        a.data[i * a.ld + j] += u[i] * v[j];
}

void omega(bu_device *device, real_vector to, const real_exchange *pivot)
{
    launch(device, "omega", omega_kernel, over_vector(to.n), to, *pivot);
}

void omega_fixed(bu_device *device, real_vector to, const real_exchange *pivot)
{
    launch(device, "omega", omega_fixed_kernel, {dim3(FIXED_BLOCKS), dim3(FIXED_BLOCK), 0}, to,
           *pivot);
}

void by_columns(bu_device *device, real_matrix a, const real *omega, int64_t k)
{
    launch_shape shape = over_vector(a.cols, device->block_size);
    shape.shared_bytes = static_cast<size_t>(a.rows) * sizeof(real);
    launch(device, "col-wise",
           device->block_size > MATRIX_BLOCK ? wide_block_columns_kernel : columns_kernel, shape, a,
           omega, k);
}

/* Opts in to all the shared memory that the card has. */
bu_status allow_columns(bu_device *device, int64_t m, bu_error *error)
{
    auto *gpu = static_cast<cuda_device *>(device);
    const double needed = static_cast<double>(m) * sizeof(real);
    if (needed > gpu->most_shared)
        return FAIL(
            error, BU_UNSUPPORTED,
            "col-wise needs %s of shared memory for m = %ld; this GPU has %s a block, enough "
            "for m = %d. Use col-split or ele-pro",
            format_bytes(needed).text, static_cast<long>(m), format_bytes(gpu->most_shared).text,
            gpu->most_shared / static_cast<int>(sizeof(real)));
    for (const auto kernel : {columns_kernel, wide_block_columns_kernel})
        if (const entered current{gpu})
            succeeded(gpu,
                      cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                           gpu->most_shared),
                      "opting in to shared memory");
    return BU_OK;
}

/* The paper's Fig. 8, and two smaller sizes for cards with more multiprocessors than its eight. */
int column_blocks(bu_device *, int64_t m, int64_t *sizes)
{
    static const int64_t tried[BU_MOST_BLOCK_SIZES] = {32, 64, 128, 256, 384, 512, 672, 1024};
    int count = 0;
    for (const int64_t size : tried)
        if (count == 0 || sizes[count - 1] < m)
            sizes[count++] = size;
    return count;
}

/* The longest part of a column, in whole batches of loads, that leaves enough threads to fill the
 * card several times over. With one wave of blocks, the card would idle while the last ones end. */
int64_t rows_to_fill(int64_t resident_threads, int64_t rows, int64_t cols)
{
    enum { WAVES = 4 };
    const int64_t batches = rows * cols / (WAVES * resident_threads * LOADS_IN_FLIGHT);
    return min64(max64(batches, 1) * LOADS_IN_FLIGHT, LONGEST_USUAL_PART);
}

void by_partial_columns(bu_device *device, real_matrix a, const real *omega, const real *row,
                        int64_t rows)
{
    const int64_t resident = static_cast<cuda_device *>(device)->resident_threads;
    rows = max64(rows ? rows : rows_to_fill(resident, a.rows, a.cols),
                 blocks_for(a.rows, TALLEST_GRID));
    rows = min64(rows, max64(a.rows, 1));
    launch_shape shape = over_vector(a.cols, device->block_size);
    shape.grid.y = blocks_for(a.rows, rows);
    shape.shared_bytes = static_cast<size_t>(rows) * sizeof(real);
    launch(device, "col-split", partial_columns_kernel, shape, a, omega, row, rows);
}

void by_elements(bu_device *device, real_matrix to, real_matrix from, const real *row,
                 const real_exchange *pivot, bu_element_order order)
{
    launch(device, "the element-wise update",
           order == BU_DIVIDE_FIRST ? elements_kernel : reordered_elements_kernel,
           over_matrix(device, to), to, from, row, *pivot);
}

void prepare(bu_device *device, real_matrix a, real *row, real *omega, const real_exchange *pivot)
{
    launch(device, "prepare", prepare_kernel, over_vector(a.cols), real_row(a, pivot->k), row,
           omega, *pivot);
}

void rank1(bu_device *device, real_matrix a, const real *u, const real *v)
{
    launch(device, "rank-1", rank1_kernel, over_matrix(device, a), a, u, v);
}

} // namespace

void add_update_kernels(bu_arithmetic *ops)
{
    ops->omega = omega;
    ops->omega_fixed = omega_fixed;
    ops->by_columns = by_columns;
    ops->allow_columns = allow_columns;
    ops->column_blocks = column_blocks;
    ops->by_partial_columns = by_partial_columns;
    ops->by_elements = by_elements;
    ops->prepare = prepare;
    ops->rank1 = rank1;
}
