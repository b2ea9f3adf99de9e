/* Pricing and the ratio test as Shah et al. have them (section III): cuBLAS multiplies by the whole
 * of A, and Thrust's min_element finds each first minimum and returns it to the host. */
#include <exception>
#include <new>
#include <thrust/extrema.h>
#include <thrust/system/cuda/execution_policy.h>

#include "bu/device/cuda/choose.cuh"

namespace
{

/* Thrust would allocate and free its scratch memory in every call, and each of those waits for the
 * GPU. The device keeps these buffers until it is closed. */
class cached_allocator
{
  public:
    using value_type = char;

    explicit cached_allocator(cuda_device *device) : gpu(device)
    {
    }

    char *allocate(std::ptrdiff_t wanted)
    {
        const auto bytes = static_cast<size_t>(wanted > 0 ? wanted : 1);
        for (buffer &scratch : gpu->thrust_scratch) {
            if (scratch.used)
                continue;
            if (scratch.size < bytes) {
                cudaFree(scratch.data);
                scratch.data = static_cast<char *>(gpu->ops->alloc(gpu, bytes));
                scratch.size = scratch.data ? bytes : 0;
            }
            if (!scratch.data)
                break;
            scratch.used = bytes;
            return scratch.data;
        }
        throw std::bad_alloc();
    }

    void deallocate(const char *data, size_t) noexcept
    {
        for (buffer &scratch : gpu->thrust_scratch)
            scratch.used = scratch.data == data ? 0 : scratch.used;
    }

  private:
    cuda_device *gpu;
};

/* By size. Under Bland's rule, all values below the threshold are equal, and less than the rest. */
struct is_less {
    bool by_blands_rule;
    double threshold;
    __host__ __device__ bool operator()(double a, double b) const
    {
        return by_blands_rule ? a < threshold && !(b < threshold) : a < b;
    }
};

/* 0 if the device fails. Thrust queues a reduction and waits, then copies its result and waits. */
int64_t first_minimum(cuda_device *device, const double *values, int64_t count, is_less order)
{
    const entered gpu(device);
    if (!gpu)
        return 0;
    gpu->counts.launches += 2;
    gpu->counts.waits += 2;
    cached_allocator allocator(gpu);
    try {
        return thrust::min_element(thrust::cuda::par(allocator).on(gpu->queue), values,
                                   values + count, order) -
               values;
    } catch (const std::exception &failure) {
        fail(gpu, false, "Thrust's min_element", failure.what());
        return 0;
    }
}

__global__ void start_pricing_kernel(bu_pricing p)
{
    const int64_t j = thread_x(), n = p.a.cols;
    if (j < n + p.a.rows)
        p.reduced[j] = j < n ? p.gain[j] : dual_of(p, j - n);
}

__global__ void drop_basic_kernel(bu_pricing p)
{
    const int64_t j = thread_x();
    if (j < p.a.cols)
        p.reduced[j] *= p.nonbasic[j];
}

__global__ void entering_kernel(bu_pricing p, int64_t best, bu_choice *choice)
{
    const int64_t i = thread_x(), q = p.reduced[best] < -p.tolerance ? best : -1;
    if (i == 0)
        choice->entering = q;
    if (i < p.a.rows)
        p.column[i] = entry_of(p, i, q);
}

__global__ void ratios_kernel(bu_ratio_test t)
{
    const int64_t i = thread_x();
    if (i < t.alpha.n)
        t.ratios[i] = ratio_of(t, i);
}

} // namespace

void price_by_thrust(cuda_device *gpu, const bu_pricing &p)
{
    const int64_t m = p.a.rows, n = p.a.cols;
    launch(gpu, "starting to price", start_pricing_kernel, over_vector(n + m), p);
    arithmetic_of(gpu)->gemv_t(gpu, p.a, p.reduced + n, p.reduced, BU_ADD);
    launch(gpu, "dropping the basic columns", drop_basic_kernel, over_vector(n), p);
    const int64_t best = first_minimum(gpu, p.reduced, n + m, {p.takes_first, -p.tolerance});
    launch(gpu, "taking the entering column", entering_kernel, over_vector(m), p, best,
           gpu->choice);
}

int64_t leaving_by_thrust(cuda_device *gpu, const bu_ratio_test &t)
{
    launch(gpu, "forming the ratios", ratios_kernel, over_vector(t.alpha.n), t);
    return first_minimum(gpu, t.ratios, t.alpha.n, {false, 0});
}
