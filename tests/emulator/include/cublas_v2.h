/* The cuBLAS calls that bu makes, emulated. */
#ifndef TESTS_EMULATOR_CUBLAS_H
#define TESTS_EMULATOR_CUBLAS_H

#include <cuda_runtime.h>

#pragma GCC visibility push(default)

using cublasHandle_t = struct emulated_handle *;
enum cublasStatus_t {
    CUBLAS_STATUS_SUCCESS,
    CUBLAS_STATUS_ALLOC_FAILED,
    CUBLAS_STATUS_INVALID_VALUE
};
enum cublasOperation_t { CUBLAS_OP_N, CUBLAS_OP_T };
enum cublasFillMode_t { CUBLAS_FILL_MODE_LOWER, CUBLAS_FILL_MODE_UPPER };
enum cublasDiagType_t { CUBLAS_DIAG_NON_UNIT, CUBLAS_DIAG_UNIT };
enum cublasSideMode_t { CUBLAS_SIDE_LEFT, CUBLAS_SIDE_RIGHT };

cublasStatus_t cublasCreate(cublasHandle_t *handle);
cublasStatus_t cublasDestroy(cublasHandle_t handle);
cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t stream);
cublasStatus_t cublasGetVersion(cublasHandle_t handle, int *version);
const char *cublasGetStatusString(cublasStatus_t status);

/* T is float or double. */
template <typename T>
cublasStatus_t emulated_copy(cublasHandle_t handle, int n, const T *x, int incx, T *y, int incy);
template <typename T>
cublasStatus_t emulated_axpy(cublasHandle_t handle, int n, const T *alpha, const T *x, int incx,
                             T *y, int incy);
template <typename T>
cublasStatus_t emulated_gemv(cublasHandle_t handle, cublasOperation_t op, int m, int n,
                             const T *alpha, const T *a, int lda, const T *x, int incx,
                             const T *beta, T *y, int incy);
template <typename T>
cublasStatus_t emulated_ger(cublasHandle_t handle, int m, int n, const T *alpha, const T *x,
                            int incx, const T *y, int incy, T *a, int lda);
template <typename T>
cublasStatus_t emulated_gemm(cublasHandle_t handle, cublasOperation_t op_a, cublasOperation_t op_b,
                             int m, int n, int k, const T *alpha, const T *a, int lda, const T *b,
                             int ldb, const T *beta, T *c, int ldc);
template <typename T>
cublasStatus_t emulated_geam(cublasHandle_t handle, cublasOperation_t op_a, cublasOperation_t op_b,
                             int m, int n, const T *alpha, const T *a, int lda, const T *beta,
                             const T *b, int ldb, T *c, int ldc);

constexpr auto cublasScopy = emulated_copy<float>;
constexpr auto cublasDcopy = emulated_copy<double>;
constexpr auto cublasSaxpy = emulated_axpy<float>;
constexpr auto cublasDaxpy = emulated_axpy<double>;
constexpr auto cublasSgemv = emulated_gemv<float>;
constexpr auto cublasDgemv = emulated_gemv<double>;
constexpr auto cublasSger = emulated_ger<float>;
constexpr auto cublasDger = emulated_ger<double>;
constexpr auto cublasSgemm = emulated_gemm<float>;
constexpr auto cublasDgemm = emulated_gemm<double>;
constexpr auto cublasSgeam = emulated_geam<float>;
constexpr auto cublasDgeam = emulated_geam<double>;

cublasStatus_t cublasDtrsm(cublasHandle_t handle, cublasSideMode_t side, cublasFillMode_t fill,
                           cublasOperation_t op, cublasDiagType_t diagonal, int m, int n,
                           const double *alpha, const double *a, int lda, double *b, int ldb);
cublasStatus_t cublasDtrmm(cublasHandle_t handle, cublasSideMode_t side, cublasFillMode_t fill,
                           cublasOperation_t op, cublasDiagType_t diagonal, int m, int n,
                           const double *alpha, const double *a, int lda, const double *b, int ldb,
                           double *c, int ldc);

#pragma GCC visibility pop

#endif
