/* The operations that are cuBLAS's own. It is column-major, so it sees each matrix transposed.
 * It may index an operand with an int, so one that spans more elements goes in slices of rows. */
#include "bu/device/cuda/cuda.cuh"

namespace
{

const double ZERO = 0, ONE = 1;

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

int64_t rows_of(bu_matrix a)
{
    return a.cols ? a.rows : 0;
}

void copy(bu_device *device, bu_vector to, bu_vector from)
{
    in_slices(device, to.n, max64(to.inc, from.inc), [&](cuda_device *gpu, int64_t i, int64_t n) {
        queued(gpu,
               cublasDcopy(gpu->cublas, narrow(n), from.data + i * from.inc, narrow(from.inc),
                           to.data + i * to.inc, narrow(to.inc)),
               "cublasDcopy");
    });
}

void axpy(bu_device *device, bu_vector y, double factor, const double *x)
{
    in_slices(device, y.n, y.inc, [&](cuda_device *gpu, int64_t i, int64_t n) {
        queued(gpu,
               cublasDaxpy(gpu->cublas, narrow(n), &factor, x + i, 1, y.data + i * y.inc,
                           narrow(y.inc)),
               "cublasDaxpy");
    });
}

enum { BY_CUBLAS, BY_CUDA, COPY_WAYS };

void copy_matrix(bu_device *device, bu_matrix to, bu_matrix from)
{
    const entered gpu(rows_of(to) ? device : nullptr);
    const auto bytes = [](int64_t doubles) {
        return static_cast<size_t>(doubles) * sizeof(double);
    };
    if (gpu && to.ld == from.ld && device->copy_way == BY_CUDA)
        queued(gpu,
               cudaMemcpyAsync(to.data, from.data, bytes(to.rows * to.ld), cudaMemcpyDeviceToDevice,
                               gpu->queue),
               "copying a matrix");
    else if (gpu && to.ld == from.ld)
        copy(device, bu_span(to.data, to.rows * to.ld), bu_span(from.data, to.rows * to.ld));
    else if (gpu)
        queued(gpu,
               cudaMemcpy2DAsync(to.data, bytes(to.ld), from.data, bytes(from.ld), bytes(to.cols),
                                 static_cast<size_t>(to.rows), cudaMemcpyDeviceToDevice,
                                 gpu->queue),
               "copying a matrix");
}

void product(cuda_device *gpu, cublasOperation_t how, bu_matrix a, const double *x, double *y,
             bool adds)
{
    queued(gpu,
           cublasDgemv(gpu->cublas, how, narrow(a.cols), narrow(a.rows), &ONE, a.data, narrow(a.ld),
                       x, 1, adds ? &ONE : &ZERO, y, 1),
           "cublasDgemv");
}

void gemv(bu_device *device, bu_matrix a, const double *x, double *y, bu_write write)
{
    if (!a.cols && write == BU_SET)
        device->ops->fill(device, bu_span(y, a.rows), 0);
    in_slices(device, rows_of(a), a.ld, [&](cuda_device *gpu, int64_t i, int64_t n) {
        product(gpu, CUBLAS_OP_T, bu_rows(a, i, n), x, y + i, write == BU_ADD);
    });
}

void gemv_t(bu_device *device, bu_matrix a, const double *x, double *y, bu_write write)
{
    if (!a.rows && write == BU_SET)
        device->ops->fill(device, bu_span(y, a.cols), 0);
    in_slices(device, rows_of(a), a.ld, [&](cuda_device *gpu, int64_t i, int64_t n) {
        product(gpu, CUBLAS_OP_N, bu_rows(a, i, n), x + i, y, write == BU_ADD || i > 0);
    });
}

/* C = A B, or C += A B, where either factor may be stored as its transpose. */
struct factor {
    bu_matrix stored;
    cublasOperation_t how;
};

void multiply(cuda_device *gpu, bu_matrix c, factor a, factor b, bool adds)
{
    const int64_t depth = a.how == CUBLAS_OP_N ? a.stored.cols : a.stored.rows;
    queued(gpu,
           cublasDgemm(gpu->cublas, b.how, a.how, narrow(c.cols), narrow(c.rows), narrow(depth),
                       &ONE, b.stored.data, narrow(b.stored.ld), a.stored.data, narrow(a.stored.ld),
                       adds ? &ONE : &ZERO, c.data, narrow(c.ld)),
           "cublasDgemm");
}

/* With a depth of zero, one call still clears C. */
void gemm(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b)
{
    in_slices(device, rows_of(c), max64(c.ld, a.ld), [&](cuda_device *, int64_t i, int64_t n) {
        in_slices(device, max64(b.rows, 1), b.ld, [&](cuda_device *gpu, int64_t k, int64_t depth) {
            depth = min64(depth, b.rows);
            multiply(gpu, bu_rows(c, i, n), {bu_columns(bu_rows(a, i, n), k, depth), CUBLAS_OP_N},
                     {bu_rows(b, k, depth), CUBLAS_OP_N}, k > 0);
        });
    });
}

void gemm_t(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b)
{
    in_slices(device, c.rows, max64(c.ld, a.ld), [&](cuda_device *, int64_t i, int64_t n) {
        in_slices(device, c.cols, b.ld, [&](cuda_device *gpu, int64_t j, int64_t width) {
            multiply(gpu, bu_columns(bu_rows(c, i, n), j, width), {bu_rows(a, i, n), CUBLAS_OP_N},
                     {bu_rows(b, j, width), CUBLAS_OP_T}, false);
        });
    });
}

void rank_k(bu_device *device, bu_matrix a, bu_matrix u, bu_matrix v)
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

void geam(bu_device *device, bu_matrix c, bu_matrix a)
{
    in_slices(device, rows_of(c), max64(c.ld, a.ld), [&](cuda_device *gpu, int64_t i, int64_t n) {
        double *sum = bu_row(c, i).data;
        queued(gpu,
               cublasDgeam(gpu->cublas, CUBLAS_OP_N, CUBLAS_OP_N, narrow(c.cols), narrow(n), &ONE,
                           sum, narrow(c.ld), &ONE, bu_row(a, i).data, narrow(a.ld), sum,
                           narrow(c.ld)),
               "cublasDgeam");
    });
}

void ger(bu_device *device, bu_matrix a, const double *u, const double *v)
{
    in_slices(device, rows_of(a), a.ld, [&](cuda_device *gpu, int64_t i, int64_t n) {
        queued(gpu,
               cublasDger(gpu->cublas, narrow(a.cols), narrow(n), &ONE, v, 1, u + i, 1,
                          bu_row(a, i).data, narrow(a.ld)),
               "cublasDger");
    });
}

} // namespace

void add_blas_operations(bu_device_ops *ops)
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
