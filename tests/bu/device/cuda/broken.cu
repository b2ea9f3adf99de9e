/* A plugin with col-wise and ele-mod as CUDA kernels, and one deliberate fault, which $FAULT names.
 * The emulator must catch each fault, and pass the plugin without one. */
#include <cublas_v2.h>
#include <cuda_runtime.h>

#include <cstdlib>
#include <cstring>

#include "base/base.h"
#include "bu/scheme.h"

extern __shared__ double shared_doubles[];

namespace
{

bool has_fault(const char *name)
{
    const char *fault = std::getenv("FAULT");
    return fault && std::strcmp(fault, name) == 0;
}

__global__ void columns_kernel(bu_matrix a, const double *omega, int64_t k, int64_t last,
                               unsigned waiting)
{
    for (int64_t i = threadIdx.x; i < a.rows; i += blockDim.x)
        shared_doubles[i] = omega[i];
    if (threadIdx.x < waiting)
        __syncthreads();
    const int64_t j = static_cast<int64_t>(blockIdx.x) * blockDim.x + threadIdx.x;
    if (j >= a.cols)
        return;
    const double old = a.data[k * a.ld + j];
    for (int64_t i = 0; i <= last; i++)
        a.data[i * a.ld + j] = (i == k ? 0 : a.data[i * a.ld + j]) + old * shared_doubles[i];
}

/* A block a row. */
__global__ void elements_kernel(bu_matrix a, const double *omega, const double *row, int64_t k)
{
    const int64_t i = blockIdx.x;
    for (int64_t j = threadIdx.x; j < a.cols; j += blockDim.x)
        a.data[i * a.ld + j] = (i == k ? 0 : a.data[i * a.ld + j]) + omega[i] * row[j];
}

bu_status result(const bu_explicit *s, int code)
{
    return code ? bu_scheme_fail(s->basis, BU_DEVICE_FAILED, "the call was rejected") : BU_OK;
}

/* Each of these would do no harm on a CPU. */
bu_status misuse_the_runtime(const bu_explicit *s, const bu_exchange *pivot, cudaStream_t stream)
{
    int code = 0;
    if (has_fault("host-read"))
        code = pivot->alpha[pivot->k] != pivot->theta;
    if (has_fault("early-read")) {
        double *theta;
        cudaMallocHost(reinterpret_cast<void **>(&theta), sizeof *theta);
        *theta = 0;
        cudaMemcpyAsync(theta, pivot->alpha + pivot->k, sizeof *theta, cudaMemcpyDeviceToHost,
                        stream);
        code = *theta != pivot->theta;
        cudaStreamSynchronize(stream);
        cudaFreeHost(theta);
    }
    if (has_fault("fresh-memory")) {
        double *taken_for_zeros = bu_device_alloc(s->device, s->m);
        bu_axpy(s->device, bu_span(s->vector[0], s->m), 1, taken_for_zeros);
        bu_device_free(s->device, taken_for_zeros);
    }
    if (has_fault("leading-dimension") || has_fault("overlap")) {
        cublasHandle_t cublas;
        cublasCreate(&cublas);
        const int m = static_cast<int>(s->m),
                  ld = has_fault("overlap") ? static_cast<int>(s->inverse.ld) : m - 1;
        const double zero = 0;
        code = cublasDgemv(cublas, CUBLAS_OP_N, m, m, &zero, s->inverse.data, ld,
                           s->vector[has_fault("overlap")], 1, &zero, s->vector[1], 1);
        cublasDestroy(cublas);
    }
    return result(s, code);
}

bu_status update(void *state, const bu_exchange *pivot)
{
    const auto *s = static_cast<const bu_explicit *>(state);
    const bu_vector omega = bu_span(s->vector[0], s->m), old_row = bu_row(s->inverse, pivot->k);
    cudaLaunchConfig_t config = {};
    config.stream = static_cast<cudaStream_t>(bu_device_stream(s->device));
    config.blockDim = dim3(has_fault("large-block") ? 1025 : 32);
    bu_omega(s->device, omega, pivot);
    TRY(misuse_the_runtime(s, pivot, config.stream));

    if (s->m % 2) {
        static double on_host[4096];
        const double *row = has_fault("in-place")       ? old_row.data
                            : has_fault("host-pointer") ? on_host
                                                        : s->vector[1];
        bu_copy(s->device, bu_span(s->vector[1], s->m), old_row);
        if (row == on_host)
            bu_download(s->device, on_host, s->vector[1], s->m);
        config.gridDim = dim3(static_cast<unsigned>(s->m));
        return result(
            s, cudaLaunchKernelEx(&config, elements_kernel, s->inverse, omega.data, row, pivot->k));
    }
    config.gridDim = dim3(static_cast<unsigned>(s->m + 31) / 32);
    config.dynamicSmemBytes = static_cast<size_t>(s->m) * sizeof(double);
    const unsigned waiting = has_fault("no-barrier") ? 0 : has_fault("split-barrier") ? 16 : 32;
    return result(s, cudaLaunchKernelEx(&config, columns_kernel, s->inverse, omega.data, pivot->k,
                                        s->m - !has_fault("off-by-one"), waiting));
}

} // namespace

const bu_scheme *bu_plugin()
{
    static const bu_scheme scheme = {BU_SCHEME_VERSION, "broken", nullptr, 0, nullptr, 0, 2,
                                     nullptr,           update};
    return &scheme;
}
