/* cuBLAS and cuSOLVER, on the host's BLAS and LAPACK, with their rules on arguments and overlap. */
#include <algorithm>
#include <cblas.h>
#include <cstring>
#include <cusolverDn.h>
#include <lapacke.h>

#include "tests/emulator/state.hpp"

using namespace emulation;

namespace
{

/* A column-major matrix, or a vector as a matrix of one row. */
struct operand {
    const char *data;
    int64_t rows, cols, ld, entry_bytes;
    template <typename T>
    operand(const T *first, int64_t height, int64_t width, int64_t stride)
        : data(reinterpret_cast<const char *>(first)), rows(height), cols(width), ld(stride),
          entry_bytes(sizeof(T))
    {
    }
    extent memory() const
    {
        return entries(data, cols, rows * entry_bytes, ld * entry_bytes);
    }
    bool is_valid() const
    {
        return rows >= 0 && cols >= 0 && ld >= std::max<int64_t>(1, rows);
    }
    bool is(const operand &other) const
    {
        return data == other.data && ld == other.ld;
    }
};

template <typename T> operand vector(const T *data, int n, int inc)
{
    return {data, 1, n, inc};
}

template <typename T>
operand stored(cublasOperation_t op, const T *data, int rows, int cols, int ld)
{
    return op == CUBLAS_OP_N ? operand{data, rows, cols, ld} : operand{data, cols, rows, ld};
}

/* Parts of one matrix may interleave without sharing an element. */
bool overlap(operand a, operand b)
{
    if (a.data > b.data)
        std::swap(a, b);
    if (!a.memory().bytes || !b.memory().bytes || a.data + a.memory().bytes <= b.data)
        return false;
    const int64_t offset = (b.data - a.data) / a.entry_bytes % a.ld;
    return a.ld != b.ld || offset < a.rows || offset + b.rows > a.ld;
}

/* An input of geam may be the output only if it is untransposed and has its leading dimension. */
operand unless_in_place(cublasOperation_t op, operand input, operand output)
{
    return op == CUBLAS_OP_N && input.is(output) ? vector(input.data, 0, 1) : input;
}

cublasStatus_t call(cublasHandle_t handle, operand output, std::initializer_list<operand> inputs,
                    const std::function<void()> &work, extents others = {})
{
    const char *problem =
        output.is_valid() ? nullptr : "a negative size, or too small a leading dimension";
    others.push_back(output.memory());
    for (const operand &input : inputs) {
        if (!input.is_valid())
            problem = "a negative size, or too small a leading dimension";
        else if (!problem && overlap(input, output))
            problem = "the output overlaps an input";
        others.push_back(input.memory());
    }
    for (const extent &memory : others)
        if (memory.bytes > static_cast<size_t>(emulator.longest_call * output.entry_bytes))
            problem = "an operand spans more elements than an int can index";
    return (problem ? reject(problem) : enqueue(handle->stream, others, work)) == cudaSuccess
               ? CUBLAS_STATUS_SUCCESS
               : CUBLAS_STATUS_INVALID_VALUE;
}

template <typename T, typename Single, typename Double>
auto pick(Single *for_float, Double *for_double)
{
    if constexpr (std::is_same_v<T, float>)
        return for_float;
    else
        return for_double;
}

cusolverStatus_t as_solver(cublasStatus_t status)
{
    return static_cast<cusolverStatus_t>(status);
}
CBLAS_TRANSPOSE host(cublasOperation_t op)
{
    return op == CUBLAS_OP_N ? CblasNoTrans : CblasTrans;
}
CBLAS_SIDE host(cublasSideMode_t side)
{
    return side == CUBLAS_SIDE_LEFT ? CblasLeft : CblasRight;
}
CBLAS_UPLO host(cublasFillMode_t fill)
{
    return fill == CUBLAS_FILL_MODE_LOWER ? CblasLower : CblasUpper;
}
CBLAS_DIAG host(cublasDiagType_t diagonal)
{
    return diagonal == CUBLAS_DIAG_UNIT ? CblasUnit : CblasNonUnit;
}

/* Work space that the calls ask for and overwrite, so that too little of it is noticed. */
size_t getrf_bytes(int64_t n)
{
    return static_cast<size_t>(3 * n) * sizeof(double);
}
size_t trtri_bytes(int64_t n)
{
    return static_cast<size_t>(5 * n) * sizeof(double);
}
constexpr size_t TRTRI_HOST_BYTES = 64;

} // namespace

cublasStatus_t cublasCreate(cublasHandle_t *handle)
{
    if (!may_allocate())
        return CUBLAS_STATUS_ALLOC_FAILED;
    *handle = new emulated_handle{nullptr};
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy(cublasHandle_t handle)
{
    const guard lock(the_lock);
    emulator_count.live--;
    delete handle;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t stream)
{
    handle->stream = stream;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasGetVersion(cublasHandle_t, int *version)
{
    *version = 0;
    return CUBLAS_STATUS_SUCCESS;
}

const char *cublasGetStatusString(cublasStatus_t)
{
    return cudaGetErrorString(cudaErrorInvalidValue);
}

template <typename T>
cublasStatus_t emulated_copy(cublasHandle_t handle, int n, const T *x, int incx, T *y, int incy)
{
    return call(handle, vector(y, n, incy), {vector(x, n, incx)},
                [=] { pick<T>(cblas_scopy, cblas_dcopy)(n, x, incx, y, incy); });
}

template <typename T>
cublasStatus_t emulated_axpy(cublasHandle_t handle, int n, const T *alpha, const T *x, int incx,
                             T *y, int incy)
{
    return call(handle, vector(y, n, incy), {vector(x, n, incx)}, [=, factor = *alpha] {
        pick<T>(cblas_saxpy, cblas_daxpy)(n, factor, x, incx, y, incy);
    });
}

template <typename T>
cublasStatus_t emulated_gemv(cublasHandle_t handle, cublasOperation_t op, int m, int n,
                             const T *alpha, const T *a, int lda, const T *x, int incx,
                             const T *beta, T *y, int incy)
{
    const bool plain = op == CUBLAS_OP_N;
    return call(handle, vector(y, plain ? m : n, incy),
                {{a, m, n, lda}, vector(x, plain ? n : m, incx)},
                [=, factor = *alpha, kept = *beta] {
                    for (int64_t i = 0; m && n && kept == 0 && i < (plain ? m : n); i++)
                        y[i * incy] = 0;
                    pick<T>(cblas_sgemv, cblas_dgemv)(CblasColMajor, host(op), m, n, factor, a, lda,
                                                      x, incx, kept, y, incy);
                });
}

template <typename T>
cublasStatus_t emulated_ger(cublasHandle_t handle, int m, int n, const T *alpha, const T *x,
                            int incx, const T *y, int incy, T *a, int lda)
{
    return call(
        handle, {a, m, n, lda}, {vector(x, m, incx), vector(y, n, incy)}, [=, factor = *alpha] {
            pick<T>(cblas_sger, cblas_dger)(CblasColMajor, m, n, factor, x, incx, y, incy, a, lda);
        });
}

template <typename T>
cublasStatus_t emulated_gemm(cublasHandle_t handle, cublasOperation_t op_a, cublasOperation_t op_b,
                             int m, int n, int k, const T *alpha, const T *a, int lda, const T *b,
                             int ldb, const T *beta, T *c, int ldc)
{
    return call(handle, {c, m, n, ldc}, {stored(op_a, a, m, k, lda), stored(op_b, b, k, n, ldb)},
                [=, factor = *alpha, kept = *beta] {
                    pick<T>(cblas_sgemm, cblas_dgemm)(CblasColMajor, host(op_a), host(op_b), m, n,
                                                      k, factor, a, lda, b, ldb, kept, c, ldc);
                });
}

template <typename T>
cublasStatus_t emulated_geam(cublasHandle_t handle, cublasOperation_t op_a, cublasOperation_t op_b,
                             int m, int n, const T *alpha, const T *a, int lda, const T *beta,
                             const T *b, int ldb, T *c, int ldc)
{
    const operand output = {c, m, n, ldc};
    return call(handle, output,
                {unless_in_place(op_a, stored(op_a, a, m, n, lda), output),
                 unless_in_place(op_b, stored(op_b, b, m, n, ldb), output)},
                [=, of_a = *alpha, of_b = *beta] {
                    for (int64_t j = 0; j < n; j++)
                        for (int64_t i = 0; i < m; i++)
                            c[j * ldc + i] =
                                of_a * a[op_a == CUBLAS_OP_N ? j * lda + i : i * lda + j] +
                                of_b * b[op_b == CUBLAS_OP_N ? j * ldb + i : i * ldb + j];
                });
}

template decltype(emulated_copy<float>) emulated_copy<float>;
template decltype(emulated_copy<double>) emulated_copy<double>;
template decltype(emulated_axpy<float>) emulated_axpy<float>;
template decltype(emulated_axpy<double>) emulated_axpy<double>;
template decltype(emulated_gemv<float>) emulated_gemv<float>;
template decltype(emulated_gemv<double>) emulated_gemv<double>;
template decltype(emulated_ger<float>) emulated_ger<float>;
template decltype(emulated_ger<double>) emulated_ger<double>;
template decltype(emulated_gemm<float>) emulated_gemm<float>;
template decltype(emulated_gemm<double>) emulated_gemm<double>;
template decltype(emulated_geam<float>) emulated_geam<float>;
template decltype(emulated_geam<double>) emulated_geam<double>;

cublasStatus_t cublasDtrsm(cublasHandle_t handle, cublasSideMode_t side, cublasFillMode_t fill,
                           cublasOperation_t op, cublasDiagType_t diagonal, int m, int n,
                           const double *alpha, const double *a, int lda, double *b, int ldb)
{
    const int order = side == CUBLAS_SIDE_LEFT ? m : n;
    return call(handle, {b, m, n, ldb}, {{a, order, order, lda}}, [=, factor = *alpha] {
        cblas_dtrsm(CblasColMajor, host(side), host(fill), host(op), host(diagonal), m, n, factor,
                    a, lda, b, ldb);
    });
}

cublasStatus_t cublasDtrmm(cublasHandle_t handle, cublasSideMode_t side, cublasFillMode_t fill,
                           cublasOperation_t op, cublasDiagType_t diagonal, int m, int n,
                           const double *alpha, const double *a, int lda, const double *b, int ldb,
                           double *c, int ldc)
{
    const int order = side == CUBLAS_SIDE_LEFT ? m : n;
    const operand output = {c, m, n, ldc}, input = {b, m, n, ldb};
    return call(handle, output,
                {{a, order, order, lda}, input.is(output) ? vector(b, 0, 1) : input},
                [=, factor = *alpha] {
                    if (b != c)
                        LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'A', m, n, b, ldb, c, ldc);
                    cblas_dtrmm(CblasColMajor, host(side), host(fill), host(op), host(diagonal), m,
                                n, factor, a, lda, c, ldc);
                });
}

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t *handle)
{
    return as_solver(cublasCreate(handle));
}

cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle)
{
    return as_solver(cublasDestroy(handle));
}

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t stream)
{
    return as_solver(cublasSetStream(handle, stream));
}

cusolverStatus_t cusolverDnDgetrf_bufferSize(cusolverDnHandle_t, int, int n, double *, int,
                                             int *doubles)
{
    *doubles = static_cast<int>(getrf_bytes(n) / sizeof(double));
    return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDgetrf(cusolverDnHandle_t handle, int m, int n, double *a, int lda,
                                  double *work, int *swaps, int *info)
{
    return as_solver(call(handle, {a, m, n, lda}, {},
                          [=] {
                              memset(work, POISON, getrf_bytes(n));
                              *info = LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, m, n, a, lda, swaps);
                          },
                          {{work, getrf_bytes(n)},
                           {swaps, sizeof(int) * static_cast<size_t>(n)},
                           {info, sizeof *info}}));
}

cusolverStatus_t cusolverDnDgetrs(cusolverDnHandle_t handle, cublasOperation_t op, int n,
                                  int columns, const double *a, int lda, const int *swaps,
                                  double *b, int ldb, int *info)
{
    return as_solver(call(handle, {b, n, columns, ldb}, {{a, n, n, lda}},
                          [=] {
                              *info = LAPACKE_dgetrs_work(LAPACK_COL_MAJOR,
                                                          op == CUBLAS_OP_N ? 'N' : 'T', n, columns,
                                                          a, lda, swaps, b, ldb);
                          },
                          {{swaps, sizeof(int) * static_cast<size_t>(n)}, {info, sizeof *info}}));
}

cusolverStatus_t cusolverGetVersion(int *version)
{
    *version = emulator.has_old_solver ? 11403 : 12004;
    return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnXtrtri_bufferSize(cusolverDnHandle_t, cublasFillMode_t, cublasDiagType_t,
                                             int64_t n, cudaDataType, void *, int64_t,
                                             size_t *device_bytes, size_t *host_bytes)
{
    *device_bytes = trtri_bytes(n) / (emulator.has_old_solver ? sizeof(double) : 1);
    *host_bytes = TRTRI_HOST_BYTES;
    return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnXtrtri(cusolverDnHandle_t handle, cublasFillMode_t fill,
                                  cublasDiagType_t diagonal, int64_t n, cudaDataType, void *a,
                                  int64_t lda, void *work, size_t work_bytes, void *host_work,
                                  size_t host_bytes, int *info)
{
    if (work_bytes < trtri_bytes(n) || host_bytes < TRTRI_HOST_BYTES)
        return CUSOLVER_STATUS_INVALID_VALUE;
    memset(host_work, POISON, TRTRI_HOST_BYTES);
    auto *triangle = static_cast<double *>(a);
    return as_solver(call(handle, {triangle, n, n, lda}, {},
                          [=] {
                              memset(work, POISON, work_bytes);
                              *info = LAPACKE_dtrtri_work(
                                  LAPACK_COL_MAJOR, fill == CUBLAS_FILL_MODE_LOWER ? 'L' : 'U',
                                  diagonal == CUBLAS_DIAG_UNIT ? 'U' : 'N', static_cast<int>(n),
                                  triangle, static_cast<int>(lda));
                          },
                          {{work, work_bytes}, {info, sizeof *info}}));
}
