/* Thrust's policy of an allocator and a stream, emulated. */
#ifndef TESTS_EMULATOR_THRUST_EXECUTION_POLICY_H
#define TESTS_EMULATOR_THRUST_EXECUTION_POLICY_H

#include <cuda_runtime.h>

namespace thrust::cuda
{

template <typename Allocator> struct policy {
    Allocator &allocator;
    cudaStream_t stream;
    policy on(cudaStream_t chosen) const
    {
        return {allocator, chosen};
    }
};

template <typename Allocator> policy<Allocator> par(Allocator &allocator)
{
    return {allocator, nullptr};
}

} // namespace thrust::cuda

#endif
