/* The small kernels that the engines and the schemes share. */
#include <cmath>

#include "bu/cuda/cuda.cuh"

namespace
{

__global__ void fill_kernel(bu_vector x, double value)
{
    const int64_t i = thread_x();
    if (i < x.n)
        x.data[i * x.inc] = value;
}

__global__ void multiply_kernel(bu_vector y, const double *x)
{
    const int64_t i = thread_x();
    if (i < y.n)
        y.data[i * y.inc] *= x[i];
}

__global__ void gather_kernel(bu_vector y, const double *x, const int64_t *index)
{
    const int64_t i = thread_x();
    if (i < y.n)
        y.data[i * y.inc] = index[i] < 0 ? 0 : x[index[i]];
}

__global__ void scatter_kernel(double *y, bu_vector x, const int64_t *index)
{
    const int64_t i = thread_x();
    if (i < x.n && index[i] >= 0)
        y[index[i]] += x.data[i * x.inc];
}

__global__ void set_index_kernel(int64_t *at, int64_t value)
{
    *at = value;
}

__global__ void ratios_kernel(bu_vector t, const double *x, const double *alpha, double tolerance)
{
    const int64_t i = thread_x();
    if (i < t.n)
        t.data[i * t.inc] = alpha[i] > tolerance ? (x[i] > 0 ? x[i] : 0) / alpha[i] : HUGE_VAL;
}

__global__ void identity_kernel(bu_matrix a)
{
    const int64_t j = thread_x();
    for (int64_t i = thread_y(); i < a.rows && j < a.cols; i += grid_height())
        a.data[i * a.ld + j] = i == j ? 1 : 0;
}

/* A warp spans 32 columns, and the block's warps share out the rows. They add their sums in a
 * fixed order, so that a solve takes the same pivots every time. */
__global__ void combine_rows_kernel(bu_matrix a, const double *x, double *y, bu_write write)
{
    const int64_t j = thread_x();
    double sum = 0;
    for (int64_t i = threadIdx.y; i < a.rows && j < a.cols; i += blockDim.y)
        if (x[i] != 0)
            sum += x[i] * a.data[i * a.ld + j];
    shared_doubles[threadIdx.y * WARP + threadIdx.x] = sum;
    __syncthreads();
    if (threadIdx.y > 0 || j >= a.cols)
        return;
    for (unsigned warp = 1; warp < blockDim.y; warp++)
        sum += shared_doubles[warp * WARP + threadIdx.x];
    y[j] = write == BU_ADD ? y[j] + sum : sum;
}

void fill(bu_device *device, bu_vector x, double value)
{
    launch(device, "fill", fill_kernel, over_vector(x.n), x, value);
}

void multiply(bu_device *device, bu_vector y, const double *x)
{
    launch(device, "multiply", multiply_kernel, over_vector(y.n), y, x);
}

void gather(bu_device *device, bu_vector y, const double *x, const int64_t *index)
{
    launch(device, "gather", gather_kernel, over_vector(y.n), y, x, index);
}

void scatter(bu_device *device, double *y, bu_vector x, const int64_t *index)
{
    launch(device, "scatter", scatter_kernel, over_vector(x.n), y, x, index);
}

void set_index(bu_device *device, int64_t *at, int64_t value)
{
    launch(device, "setting an index", set_index_kernel, over_vector(1, 1), at, value);
}

void ratios(bu_device *device, bu_vector t, const double *x, const double *alpha, double tolerance)
{
    launch(device, "the ratio test", ratios_kernel, over_vector(t.n), t, x, alpha, tolerance);
}

void identity(bu_device *device, bu_matrix a)
{
    launch(device, "identity", identity_kernel, over_matrix(device, a), a);
}

void combine_rows(bu_device *device, bu_matrix a, const double *x, double *y, bu_write write)
{
    const unsigned warps = blocks_for(min64(max64(a.rows, 1), MATRIX_BLOCK), WARP);
    const launch_shape shape = {dim3(blocks_for(a.cols, WARP)), dim3(WARP, warps),
                                sizeof(double) * WARP * warps};
    launch(device, "pricing", combine_rows_kernel, shape, a, x, y, write);
}

} // namespace

cudaError_t probe_kernels()
{
    cudaFuncAttributes attributes;
    return cudaFuncGetAttributes(&attributes, fill_kernel);
}

void add_plain_kernels(bu_device_ops *ops)
{
    ops->fill = fill;
    ops->multiply = multiply;
    ops->gather = gather;
    ops->scatter = scatter;
    ops->set_index = set_index;
    ops->ratios = ratios;
    ops->identity = identity;
    ops->combine_rows = combine_rows;
}
