/* Reductions, by Thrust. Each brings two scalars back, and allocates nothing. */
#include <cmath>
#include <cstring>
#include <exception>
#include <new>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/transform_reduce.h>

#include "bu/cuda/cuda.cuh"

namespace
{

/* Hands out the device's scratch buffer, which is free again after each reduction. */
struct scratch_allocator {
    using value_type = char;
    buffer *scratch;

    char *allocate(std::ptrdiff_t bytes) const
    {
        constexpr int64_t ALIGNMENT = 256;
        const size_t first = scratch->used;
        scratch->used += static_cast<size_t>(round_up(bytes, ALIGNMENT));
        if (scratch->used > scratch->size)
            throw std::bad_alloc();
        return scratch->data + first;
    }

    void deallocate(char *, size_t) const
    {
    }
};

template <typename Result, typename Read, typename Join>
Result reduce(bu_device *device, int64_t n, Read read, Result neutral, Join join)
{
    cuda_device *gpu = enter(device);
    if (!gpu || n == 0)
        return neutral;
    gpu->scratch.used = 0;
    scratch_allocator allocator = {&gpu->scratch};
    try {
        const thrust::counting_iterator<int64_t> first(0);
        return thrust::transform_reduce(thrust::cuda::par(allocator).on(gpu->queue), first,
                                        first + n, read, neutral, join);
    } catch (const std::exception &failure) {
        set_error(&gpu->error, BU_DEVICE_FAILED, "%s: a Thrust reduction failed: %s", gpu->name,
                  failure.what());
        return neutral;
    }
}

struct read_entry {
    bu_vector x;
    __host__ __device__ bu_minimum operator()(int64_t i) const
    {
        return {i, x.data[i] < HUGE_VAL ? x.data[i] : HUGE_VAL};
    }
};

/* Commutative, as Thrust requires: a tie goes by the index. */
struct earlier_minimum {
    __host__ __device__ bu_minimum operator()(bu_minimum a, bu_minimum b) const
    {
        return b.value < a.value || (b.value == a.value && b.index < a.index) ? b : a;
    }
};

struct read_size {
    bu_vector x;
    __host__ __device__ double operator()(int64_t i) const
    {
        return fabs(x.data[i]) < HUGE_VAL ? fabs(x.data[i]) : HUGE_VAL;
    }
};

struct larger {
    __host__ __device__ double operator()(double a, double b) const
    {
        return a > b ? a : b;
    }
};

bu_minimum first_minimum(bu_device *device, bu_vector x)
{
    return reduce(device, x.n, read_entry{x}, bu_minimum{0, HUGE_VAL}, earlier_minimum{});
}

/* The reduction waits for the stream, so theta has arrived when it returns. */
bu_pivot_size pivot_size(bu_device *device, bu_vector alpha, int64_t k)
{
    const char *theta = begin_download(device, alpha.data + k, sizeof(double));
    bu_pivot_size size = {0, reduce(device, alpha.n, read_size{alpha}, 0.0, larger{})};
    if (theta)
        memcpy(&size.theta, theta, sizeof size.theta);
    return size;
}

} // namespace

void add_reductions(bu_device_ops *ops)
{
    ops->first_minimum = first_minimum;
    ops->pivot_size = pivot_size;
}
