/* The operations that are cuBLAS's own. It is column-major, so it sees each matrix transposed.
 * Rows, columns and strides fit its int; only a whole matrix's elements may not. */
#include "bu/cuda/cuda.cuh"

namespace
{

const double ZERO = 0, ONE = 1;
constexpr int64_t LONGEST_CALL = 1 << 30;

int narrow(int64_t size)
{
    return static_cast<int>(size);
}

/* NULL also if there is nothing to do: cuBLAS rejects some empty operands. */
entered enter_for(bu_device *device, bu_matrix a)
{
    return entered(a.rows && a.cols ? device : nullptr);
}

void copy(bu_device *device, bu_vector to, bu_vector from)
{
    for (int64_t done = 0; done < to.n; done += LONGEST_CALL)
        if (const entered gpu{device})
            queued(gpu,
                   cublasDcopy(gpu->cublas, narrow(min64(LONGEST_CALL, to.n - done)),
                               from.data + done * from.inc, narrow(from.inc),
                               to.data + done * to.inc, narrow(to.inc)),
                   "cublasDcopy");
}

void axpy(bu_device *device, bu_vector y, double factor, const double *x)
{
    for (int64_t done = 0; done < y.n; done += LONGEST_CALL)
        if (const entered gpu{device})
            queued(gpu,
                   cublasDaxpy(gpu->cublas, narrow(min64(LONGEST_CALL, y.n - done)), &factor,
                               x + done, 1, y.data + done * y.inc, narrow(y.inc)),
                   "cublasDaxpy");
}

enum { BY_CUBLAS, BY_CUDA, COPY_WAYS };

void copy_matrix(bu_device *device, bu_matrix to, bu_matrix from)
{
    const entered gpu = enter_for(device, to);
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

void product(bu_device *device, cublasOperation_t how, bu_matrix a, const double *x, double *y,
             bu_write write)
{
    if (const entered gpu = enter_for(device, a))
        queued(gpu,
               cublasDgemv(gpu->cublas, how, narrow(a.cols), narrow(a.rows), &ONE, a.data,
                           narrow(a.ld), x, 1, write == BU_ADD ? &ONE : &ZERO, y, 1),
               "cublasDgemv");
    else if (write == BU_SET)
        device->ops->fill(device, bu_span(y, how == CUBLAS_OP_T ? a.rows : a.cols), 0);
}

void gemv(bu_device *device, bu_matrix a, const double *x, double *y, bu_write write)
{
    product(device, CUBLAS_OP_T, a, x, y, write);
}

void gemv_t(bu_device *device, bu_matrix a, const double *x, double *y, bu_write write)
{
    product(device, CUBLAS_OP_N, a, x, y, write);
}

template <cublasOperation_t how> void gemm(bu_device *device, bu_matrix c, bu_matrix a, bu_matrix b)
{
    if (const entered gpu = enter_for(device, c))
        queued(gpu,
               cublasDgemm(gpu->cublas, how, CUBLAS_OP_N, narrow(c.cols), narrow(c.rows),
                           narrow(a.cols), &ONE, b.data, narrow(b.ld), a.data, narrow(a.ld), &ZERO,
                           c.data, narrow(c.ld)),
               "cublasDgemm");
}

void geam(bu_device *device, bu_matrix c, bu_matrix a)
{
    if (const entered gpu = enter_for(device, c))
        queued(gpu,
               cublasDgeam(gpu->cublas, CUBLAS_OP_N, CUBLAS_OP_N, narrow(c.cols), narrow(c.rows),
                           &ONE, c.data, narrow(c.ld), &ONE, a.data, narrow(a.ld), c.data,
                           narrow(c.ld)),
               "cublasDgeam");
}

void ger(bu_device *device, bu_matrix a, const double *u, const double *v)
{
    if (const entered gpu = enter_for(device, a))
        queued(gpu,
               cublasDger(gpu->cublas, narrow(a.cols), narrow(a.rows), &ONE, v, 1, u, 1, a.data,
                          narrow(a.ld)),
               "cublasDger");
}

void rank_k(bu_device *device, bu_matrix a, bu_matrix u, bu_matrix v)
{
    if (const entered gpu = enter_for(u.rows ? device : nullptr, a))
        queued(gpu,
               cublasDgemm(gpu->cublas, CUBLAS_OP_N, CUBLAS_OP_T, narrow(a.cols), narrow(a.rows),
                           narrow(u.rows), &ONE, v.data, narrow(v.ld), u.data, narrow(u.ld), &ONE,
                           a.data, narrow(a.ld)),
               "cublasDgemm");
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
    ops->gemm = gemm<CUBLAS_OP_N>;
    ops->gemm_t = gemm<CUBLAS_OP_T>;
    ops->geam = geam;
    ops->ger = ger;
    ops->rank_k = rank_k;
}
