/* The GPU's memory, transfers through the pinned staging buffer, and changes of precision. */
#include <algorithm>
#include <cmath>
#include <cstring>

#include "bu/device/cuda/cuda.cuh"

namespace
{

bu_status require(bu_device *device, double bytes, const char *what, bu_error *error)
{
    const entered gpu(device);
    size_t unused = 0, total = 0;
    if (gpu)
        succeeded(gpu, cudaMemGetInfo(&unused, &total), "asking for free memory");
    const auto room = static_cast<double>(unused);
    if (bytes <= room)
        return BU_OK;
    return FAIL(error, BU_NO_MEMORY, "%s needs %s of GPU memory (%.0f bytes); %s has %s free", what,
                format_bytes(bytes).text, bytes, device->name, format_bytes(room).text);
}

void *alloc(bu_device *device, size_t bytes)
{
    const entered gpu(device);
    if (!gpu)
        return nullptr;
    void *data = nullptr;
    const cudaError_t result = cudaMalloc(&data, std::max<size_t>(bytes, 1));
    if (result == cudaErrorMemoryAllocation)
        cudaGetLastError(); /* or a library's next call might report it */
    else
        succeeded(gpu, result, "allocating");
    return result == cudaSuccess ? data : nullptr;
}

/* Frees also on a device that has failed. */
void release(bu_device *device, void *data)
{
    auto *gpu = static_cast<cuda_device *>(device);
    const int callers = make_current(gpu, BU_OWN_DEVICE);
    wait_for(gpu);
    succeeded(gpu, cudaFree(data), "freeing memory");
    make_current(gpu, callers);
}

bool reserve(bu_device *, int64_t)
{
    return true;
}

void synchronize(bu_device *device)
{
    if (const entered gpu{device})
        wait_for(gpu);
}

/* A piece of the staging buffer that no queued copy uses. */
char *stage(cuda_device *gpu, size_t bytes)
{
    if (gpu->staging.used + bytes > gpu->staging.size)
        synchronize(gpu);
    if (gpu->error.status != BU_OK)
        return nullptr;
    char *piece = gpu->staging.data + gpu->staging.used;
    gpu->staging.used += bytes;
    return piece;
}

void upload(bu_device *device, void *to, const void *host, size_t bytes)
{
    const entered gpu(device);
    device->counts.transfer_bytes += static_cast<int64_t>(bytes);
    for (size_t done = 0; gpu && done < bytes; done += gpu->staging.size) {
        const size_t length = std::min(bytes - done, gpu->staging.size);
        char *piece = stage(gpu, length);
        if (!piece)
            return;
        memcpy(piece, static_cast<const char *>(host) + done, length);
        queued(gpu,
               cudaMemcpyAsync(static_cast<char *>(to) + done, piece, length,
                               cudaMemcpyHostToDevice, gpu->queue),
               "uploading");
    }
}

/* After a failure the host gets zeros, and never stale values. */
void download(bu_device *device, void *host, const void *from, size_t bytes)
{
    auto *gpu = static_cast<cuda_device *>(device);
    gpu->counts.transfer_bytes += static_cast<int64_t>(bytes);
    for (size_t done = 0; done < bytes; done += gpu->staging.size) {
        const size_t length = std::min(bytes - done, gpu->staging.size);
        const entered current(gpu);
        char *piece = stage(gpu, length);
        if (piece)
            queued(gpu,
                   cudaMemcpyAsync(piece, static_cast<const char *>(from) + done, length,
                                   cudaMemcpyDeviceToHost, gpu->queue),
                   "downloading");
        synchronize(gpu);
        if (piece && gpu->error.status == BU_OK)
            memcpy(static_cast<char *>(host) + done, piece, length);
        else
            memset(static_cast<char *>(host) + done, 0, length);
    }
}

template <typename To, typename From>
__global__ void convert_kernel(To *to, const From *from, int64_t n)
{
    const int64_t i = thread_x();
    if (i < n)
        to[i] = static_cast<To>(from[i]);
}

template <typename To, typename From>
void convert(bu_device *device, To *to, const From *from, int64_t n)
{
    launch(device, "changing the precision", convert_kernel<To, From>, over_vector(n), to, from, n);
}

} // namespace

void add_memory_operations(bu_device_ops *ops)
{
    ops->require = require;
    ops->alloc = alloc;
    ops->release = release;
    ops->reserve = reserve;
    ops->upload = upload;
    ops->download = download;
    ops->synchronize = synchronize;
    ops->round_to_single = convert<float, double>;
    ops->widen_to_double = convert<double, float>;
}
