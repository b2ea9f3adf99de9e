/* The part of the CUDA runtime that bu uses, emulated. */
#ifndef TESTS_EMULATOR_CUDA_RUNTIME_H
#define TESTS_EMULATOR_CUDA_RUNTIME_H

#include <cstddef>
#include <cstring>
#include <functional>
#include <tuple>
#include <type_traits>
#include <vector>

#include "bu/device/table.h"

#pragma GCC visibility push(default)

/* NOLINTBEGIN(bugprone-reserved-identifier): these are CUDA's names */
#define __global__
#define __device__
#define __host__
#define __shared__
#define __launch_bounds__(...)
void __syncthreads(int line = __builtin_LINE());
inline void __threadfence()
{
}
/* These two are counted. */
double __fma_rn(double a, double b, double c);
double __dadd_rn(double a, double b);
inline float __fmaf_rn(float a, float b, float c)
{
    return __builtin_fmaf(a, b, c);
}
inline float __fadd_rn(float a, float b)
{
    return a + b;
}
inline long long __double_as_longlong(double value)
{
    long long bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}
inline double __longlong_as_double(long long bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* Threads take turns, so nothing comes between the read and the write. */
inline unsigned atomicInc(unsigned *at, unsigned most)
{
    const unsigned old = *at;
    *at = old >= most ? 0 : old + 1;
    return old;
}

long long clock64();

#define CUDART_VERSION 13000

struct dim3 {
    unsigned x, y, z;
    dim3(unsigned width = 1, unsigned height = 1, unsigned depth = 1)
        : x(width), y(height), z(depth)
    {
    }
};

extern dim3 threadIdx, blockIdx, blockDim, gridDim;
extern double shared_doubles[];

enum cudaError_t {
    cudaSuccess = 0,
    cudaErrorInvalidValue = 1,
    cudaErrorMemoryAllocation = 2,
    cudaErrorStubLibrary = 34,
    cudaErrorInsufficientDriver = 35,
    cudaErrorDevicesUnavailable = 46,
    cudaErrorInvalidDeviceFunction = 98,
    cudaErrorNoDevice = 100,
    cudaErrorNoKernelImageForDevice = 209,
    cudaErrorLaunchFailure = 719
};
enum cudaMemcpyKind {
    cudaMemcpyHostToDevice = 1,
    cudaMemcpyDeviceToHost,
    cudaMemcpyDeviceToDevice
};
enum cudaFuncAttribute { cudaFuncAttributeMaxDynamicSharedMemorySize };
enum { cudaStreamNonBlocking = 1 };

using cudaStream_t = struct emulated_stream *;
using cudaEvent_t = struct emulated_event *;

struct cudaDeviceProp {
    char name[256];
    int major, minor, maxThreadsPerBlock, multiProcessorCount, maxThreadsPerMultiProcessor;
    size_t sharedMemPerBlock, sharedMemPerBlockOptin;
};
struct cudaFuncAttributes {
};
struct cudaLaunchConfig_t {
    dim3 gridDim, blockDim;
    size_t dynamicSmemBytes;
    cudaStream_t stream;
};

cudaError_t cudaGetDeviceCount(int *count);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaGetDevice(int *device);
extern "C" int cuDeviceGet(int *device, int index);
extern "C" int cuDevicePrimaryCtxGetState(int device, unsigned *flags, int *is_active);
extern "C" cudaError_t cudaProfilerStart();
extern "C" cudaError_t cudaProfilerStop();
cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device);
cudaError_t cudaDriverGetVersion(int *version);
cudaError_t cudaGetLastError();
const char *cudaGetErrorString(cudaError_t error);

cudaError_t cudaMalloc(void **data, size_t bytes);
cudaError_t cudaFree(void *data);
cudaError_t cudaMallocHost(void **data, size_t bytes);
cudaError_t cudaFreeHost(void *data);
cudaError_t cudaMemGetInfo(size_t *unused, size_t *total);
cudaError_t cudaMemsetAsync(void *data, int value, size_t bytes, cudaStream_t stream);
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
cudaError_t cudaMemcpy2DAsync(void *to, size_t to_pitch, const void *from, size_t from_pitch,
                              size_t width, size_t height, cudaMemcpyKind kind,
                              cudaStream_t stream);

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned flags);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaEventCreate(cudaEvent_t *event);
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream);
cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end);
cudaError_t cudaEventDestroy(cudaEvent_t event);

namespace emulation
{

/* Memory that an operation is given, which must lie within one allocation of its device. */
struct extent {
    const void *data;
    size_t bytes;
    bool is_pinned = false; /* the host's instead */
};
using extents = std::vector<extent>;

template <typename Entry>
extent entries(const Entry *data, int64_t lines, int64_t length, int64_t stride)
{
    return {data, lines > 0 && length > 0
                      ? static_cast<size_t>((lines - 1) * stride + length) * sizeof(Entry)
                      : 0};
}

inline extent extent_of(const real_matrix &a)
{
    return entries(a.data, a.rows, a.cols, a.ld);
}
inline extent extent_of(const real_vector &x)
{
    return entries(x.data, x.n, 1, x.inc);
}
inline extent extent_of(const real_exchange &pivot)
{
    return {pivot.alpha, sizeof(real)};
}
inline extent extent_of(const void *pointer)
{
    return {pointer, 1};
}

template <typename T, typename = std::enable_if_t<std::is_arithmetic_v<T> || std::is_enum_v<T>>>
extent extent_of(T)
{
    return {nullptr, 0};
}

template <typename T> extents extents_of(const T &argument)
{
    return {extent_of(argument)};
}
inline extents extents_of(bu_choice *choice)
{
    return {{choice, sizeof *choice, true}};
}
#ifndef BU_IN_SINGLE
inline extents extents_of(const bu_pricing &p)
{
    const int64_t m = p.a.rows, all = m + p.a.cols;
    return {extent_of(p.a),
            entries(p.gain, 1, p.a.cols, 0),
            entries(p.nonbasic, 1, all, 0),
            entries(p.y, 1, m, 0),
            entries(p.reduced, 1, all, 0),
            entries(p.column, 1, m, 0),
            entries(p.work, 1, 2 * m + 1, 0)};
}
inline extents extents_of(const bu_ratio_test &t)
{
    const int64_t n = t.x ? t.alpha.n : 0;
    return {extent_of(t.alpha), entries(t.x, 1, n, 0), entries(t.ratios, 1, n, 0)};
}
#endif
/* Where an index leads is only known when the kernel runs. */
inline extents extents_of(const bu_edits &edits)
{
    extents all;
    for (const bu_edit *e = edits.items; e < edits.items + edits.count; e++) {
        const auto indices = static_cast<size_t>(e->kind == BU_SET_INDEX ? 1 : e->to.n);
        const bool scatters = e->kind == BU_SCATTER || e->kind == BU_SCATTER_ADD;
        all.push_back(scatters ? entries(e->to.data, e->to.n, 1, 0) : extent_of(e->to));
        all.push_back(e->kind == BU_GATHER ? entries(e->from.data, e->from.n, 1, 0)
                                           : extent_of(e->from));
        all.push_back({e->index, e->index ? indices * sizeof *e->index : 0});
    }
    return all;
}

/* Checks the stream and the operands now, and runs the work later. */
cudaError_t enqueue(cudaStream_t stream, const extents &operands, std::function<void()> work);
cudaError_t launch(const cudaLaunchConfig_t &config, const void *kernel, const extents &operands,
                   const std::function<void()> &thread);
cudaError_t find_kernel();
cudaError_t allow_shared(const void *kernel, int bytes);

} // namespace emulation

#pragma GCC visibility pop

template <typename... Parameters, typename... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t *config, void (*kernel)(Parameters...),
                               Arguments... arguments)
{
    emulation::extents operands;
    for (const emulation::extents &some :
         {emulation::extents{}, emulation::extents_of(arguments)...})
        operands.insert(operands.end(), some.begin(), some.end());
    return emulation::launch(*config, reinterpret_cast<const void *>(kernel), operands,
                             [=] { kernel(arguments...); });
}

template <typename Kernel> cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, Kernel *)
{
    return emulation::find_kernel();
}

template <typename Kernel>
cudaError_t cudaFuncSetAttribute(Kernel *kernel, cudaFuncAttribute, int bytes)
{
    return emulation::allow_shared(reinterpret_cast<const void *>(kernel), bytes);
}

#endif
