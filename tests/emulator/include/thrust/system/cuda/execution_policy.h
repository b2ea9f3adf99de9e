/* thrust::cuda::par(allocator).on(stream), as Thrust's own host back end. Device memory is open to
 * the host for as long as the policy lives, which is the one call that it is made for. */
#ifndef TESTS_EMULATOR_THRUST_POLICY_H
#define TESTS_EMULATOR_THRUST_POLICY_H

#include <cuda_runtime.h>
#include <thrust/system/cpp/execution_policy.h>

THRUST_NAMESPACE_BEGIN
namespace cuda
{

struct on_stream : thrust::cpp::execution_policy<on_stream> {
    cudaStream_t stream;
    on_stream(cudaStream_t given, const void *scratch) : stream(given)
    {
        emulation::begin_host_work(stream, scratch);
    }
    on_stream(const on_stream &) = delete;
    ~on_stream()
    {
        emulation::end_host_work(stream);
    }
};

template <typename Allocator> struct with_allocator {
    Allocator &allocator;
    on_stream on(cudaStream_t stream) const
    {
        return {stream, allocator.allocate(4096)};
    }
};

template <typename Allocator> with_allocator<Allocator> par(Allocator &allocator)
{
    return {allocator};
}

} // namespace cuda
THRUST_NAMESPACE_END

#endif
