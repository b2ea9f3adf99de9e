/* The cuSOLVER calls that bu makes, emulated. */
#ifndef TESTS_EMULATOR_CUSOLVER_H
#define TESTS_EMULATOR_CUSOLVER_H

#include <cublas_v2.h>

#pragma GCC visibility push(default)

using cusolverDnHandle_t = struct emulated_handle *;
enum cusolverStatus_t {
    CUSOLVER_STATUS_SUCCESS,
    CUSOLVER_STATUS_ALLOC_FAILED,
    CUSOLVER_STATUS_INVALID_VALUE
};
enum cudaDataType { CUDA_R_64F };

cusolverStatus_t cusolverGetVersion(int *version);
cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t *handle);
cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle);
cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t stream);
cusolverStatus_t cusolverDnDgetrf_bufferSize(cusolverDnHandle_t handle, int m, int n, double *a,
                                             int lda, int *doubles);
cusolverStatus_t cusolverDnDgetrf(cusolverDnHandle_t handle, int m, int n, double *a, int lda,
                                  double *work, int *swaps, int *info);
cusolverStatus_t cusolverDnDgetrs(cusolverDnHandle_t handle, cublasOperation_t op, int n,
                                  int columns, const double *a, int lda, const int *swaps,
                                  double *b, int ldb, int *info);
cusolverStatus_t cusolverDnXtrtri_bufferSize(cusolverDnHandle_t handle, cublasFillMode_t fill,
                                             cublasDiagType_t diagonal, int64_t n,
                                             cudaDataType type, void *a, int64_t lda,
                                             size_t *device_bytes, size_t *host_bytes);
cusolverStatus_t cusolverDnXtrtri(cusolverDnHandle_t handle, cublasFillMode_t fill,
                                  cublasDiagType_t diagonal, int64_t n, cudaDataType type, void *a,
                                  int64_t lda, void *work, size_t work_bytes, void *host_work,
                                  size_t host_bytes, int *info);

#pragma GCC visibility pop

#endif
