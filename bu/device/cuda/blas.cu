/* The operations that are cuBLAS's own. It is column-major, so it sees each matrix transposed.
 * It may index an operand with an int, so one that spans more elements goes in slices of rows. */
#include "bu/device/cuda/cuda.cuh"

#ifdef BU_IN_SINGLE
#define CUBLAS(name) cublasS##name
#define CUBLAS_PREFIX "cublasS"
#else
#define CUBLAS(name) cublasD##name
#define CUBLAS_PREFIX "cublasD"
#endif

namespace
{

const real ZERO = 0, ONE = 1;

int narrow(int64_t size)
{
    return static_cast<int>(size);
}

/* Calls `each` for slices of `rows` that are `stride` apart, each as long as one call may span.
 * There is none if there is nothing to do, as cuBLAS rejects some empty operands. */
template <typename Each> void in_slices(bu_device *device, int64_t rows, int64_t stride, Each each)
{
    const int64_t most = max64(1, device->traits.longest_call / max64(stride, 1));
    for (int64_t first = 0; first < rows; first += most)
        if (const entered gpu{device})
            each(gpu, first, min64(most, rows - first));
}

int64_t rows_of(real_matrix a)
{
    return a.cols ? a.rows : 0;
}

void copy(bu_device *device, real_vector to, real_vector from)
{
    in_slices(device, to.n, max64(to.inc, from.inc), [&](cuda_device *gpu, int64_t i, int64_t n) {
        queued(gpu,
               CUBLAS(copy)(gpu->cublas, narrow(n), from.data + i * from.inc, narrow(from.inc),
                            to.data + i * to.inc, narrow(to.inc)),
               CUBLAS_PREFIX "copy");
    });
}

void axpy(bu_device *device, real_vector y, real factor, const real *x)
{
    in_slices(device, y.n, y.inc, [&](cuda_device *gpu, int64_t i, int64_t n) {
        queued(gpu,
               CUBLAS(axpy)(gpu->cublas, narrow(n), &factor, x + i, 1, y.data + i * y.inc,
                            narrow(y.inc)),
               CUBLAS_PREFIX "axpy");
    });
}

enum { BY_CUBLAS, BY_CUDA, COPY_WAYS };

void copy_matrix(bu_device *device, real_matrix to, real_matrix from)
{
    const entered gpu(rows_of(to) ? device : nullptr);
    const auto bytes = [](int64_t entries) { return static_cast<size_t>(entries) * sizeof(real); };
    if (gpu && to.ld == from.ld && device->copy_way == BY_CUDA)
        queued(gpu,
               cudaMemcpyAsync(to.data, from.data, bytes(to.rows * to.ld), cudaMemcpyDeviceToDevice,
                               gpu->queue),
               "copying a matrix");
    else if (gpu && to.ld == from.ld)
        copy(device, real_span(to.data, to.rows * to.ld), real_span(from.data, to.rows * to.ld));
    else if (gpu)
        queued(gpu,
               cudaMemcpy2DAsync(to.data, bytes(to.ld), from.data, bytes(from.ld), bytes(to.cols),
                                 static_cast<size_t>(to.rows), cudaMemcpyDeviceToDevice,
                                 gpu->queue),
               "copying a matrix");
}

void product(cuda_device *gpu, cublasOperation_t how, real_matrix a, const real *x, real *y,
             bool adds)
{
    queued(gpu,
           CUBLAS(gemv)(gpu->cublas, how, narrow(a.cols), narrow(a.rows), &ONE, a.data,
                        narrow(a.ld), x, 1, adds ? &ONE : &ZERO, y, 1),
           CUBLAS_PREFIX "gemv");
}

void gemv(bu_device *device, real_matrix a, const real *x, real *y, bu_write write)
{
    if (!a.cols && write == BU_SET)
        arithmetic_of(device)->fill(device, real_span(y, a.rows), 0);
    in_slices(device, rows_of(a), a.ld, [&](cuda_device *gpu, int64_t i, int64_t n) {
        product(gpu, CUBLAS_OP_T, bu_rows(a, i, n), x, y + i, write == BU_ADD);
    });
}

void gemv_t(bu_device *device, real_matrix a, const real *x, real *y, bu_write write)
{
    if (!a.rows && write == BU_SET)
        arithmetic_of(device)->fill(device, real_span(y, a.cols), 0);
    in_slices(device, rows_of(a), a.ld, [&](cuda_device *gpu, int64_t i, int64_t n) {
        product(gpu, CUBLAS_OP_N, bu_rows(a, i, n), x + i, y, write == BU_ADD || i > 0);
    });
}

/* C = A B, or C += A B, where either factor may be stored as its transpose. */
struct factor {
    real_matrix stored;
    cublasOperation_t how;
};

void multiply(cuda_device *gpu, real_matrix c, factor a, factor b, bool adds)
{
    const int64_t depth = a.how == CUBLAS_OP_N ? a.stored.cols : a.stored.rows;
    queued(gpu,
           CUBLAS(gemm)(gpu->cublas, b.how, a.how, narrow(c.cols), narrow(c.rows), narrow(depth),
                        &ONE, b.stored.data, narrow(b.stored.ld), a.stored.data,
                        narrow(a.stored.ld), adds ? &ONE : &ZERO, c.data, narrow(c.ld)),
           CUBLAS_PREFIX "gemm");
}

/* With a depth of zero, one call still clears C. */
void gemm(bu_device *device, real_matrix c, real_matrix a, real_matrix b)
{
    in_slices(device, rows_of(c), max64(c.ld, a.ld), [&](cuda_device *, int64_t i, int64_t n) {
        in_slices(device, max64(b.rows, 1), b.ld, [&](cuda_device *gpu, int64_t k, int64_t depth) {
            depth = min64(depth, b.rows);
            multiply(gpu, bu_rows(c, i, n), {bu_columns(bu_rows(a, i, n), k, depth), CUBLAS_OP_N},
                     {bu_rows(b, k, depth), CUBLAS_OP_N}, k > 0);
        });
    });
}

void gemm_t(bu_device *device, real_matrix c, real_matrix a, real_matrix b)
{
    in_slices(device, c.rows, max64(c.ld, a.ld), [&](cuda_device *, int64_t i, int64_t n) {
        in_slices(device, c.cols, b.ld, [&](cuda_device *gpu, int64_t j, int64_t width) {
            multiply(gpu, bu_columns(bu_rows(c, i, n), j, width), {bu_rows(a, i, n), CUBLAS_OP_N},
                     {bu_rows(b, j, width), CUBLAS_OP_T}, false);
        });
    });
}

void rank_k(bu_device *device, real_matrix a, real_matrix u, real_matrix v)
{
    in_slices(device, rows_of(a), a.ld, [&](cuda_device *, int64_t i, int64_t n) {
        in_slices(device, u.rows, max64(u.ld, v.ld),
                  [&](cuda_device *gpu, int64_t k, int64_t depth) {
                      multiply(gpu, bu_rows(a, i, n),
                               {bu_columns(bu_rows(u, k, depth), i, n), CUBLAS_OP_T},
                               {bu_rows(v, k, depth), CUBLAS_OP_N}, true);
                  });
    });
}

void geam(bu_device *device, real_matrix c, real_matrix a)
{
    in_slices(device, rows_of(c), max64(c.ld, a.ld), [&](cuda_device *gpu, int64_t i, int64_t n) {
        real *sum = real_row(c, i).data;
        queued(gpu,
               CUBLAS(geam)(gpu->cublas, CUBLAS_OP_N, CUBLAS_OP_N, narrow(c.cols), narrow(n), &ONE,
                            sum, narrow(c.ld), &ONE, real_row(a, i).data, narrow(a.ld), sum,
                            narrow(c.ld)),
               CUBLAS_PREFIX "geam");
    });
}

void ger(bu_device *device, real_matrix a, const real *u, const real *v)
{
    in_slices(device, rows_of(a), a.ld, [&](cuda_device *gpu, int64_t i, int64_t n) {
        queued(gpu,
               CUBLAS(ger)(gpu->cublas, narrow(a.cols), narrow(n), &ONE, v, 1, u + i, 1,
                           real_row(a, i).data, narrow(a.ld)),
               CUBLAS_PREFIX "ger");
    });
}

} // namespace

void add_blas_operations(bu_arithmetic *ops)
{
    ops->copy = copy;
    ops->axpy = axpy;
    ops->copy_matrix = copy_matrix;
    ops->copy_ways = COPY_WAYS;
    ops->gemv = gemv;
    ops->gemv_t = gemv_t;
    ops->gemm = gemm;
    ops->gemm_t = gemm_t;
    ops->geam = geam;
    ops->ger = ger;
    ops->rank_k = rank_k;
}
