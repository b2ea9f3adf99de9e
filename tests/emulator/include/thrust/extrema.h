/* Thrust's min_element, emulated. As the real one does, it takes scratch memory, queues a reduction
 * and waits, copies the result and waits again, and throws on any failure. */
#ifndef TESTS_EMULATOR_THRUST_EXTREMA_H
#define TESTS_EMULATOR_THRUST_EXTREMA_H

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <thrust/system/cuda/execution_policy.h>

namespace thrust
{

template <typename Allocator, typename Less>
const double *min_element(cuda::policy<Allocator> policy, const double *first, const double *last,
                          Less less)
{
    const auto bytes = static_cast<size_t>(64 + (last - first) / 4);
    char *scratch = policy.allocator.allocate(static_cast<std::ptrdiff_t>(bytes));
    const auto run = [&](const std::function<void()> &work) {
        const emulation::extents operands = {emulation::entries(first, 1, last - first, 0),
                                             {scratch, bytes}};
        return emulation::enqueue(policy.stream, operands, work) == cudaSuccess &&
               cudaStreamSynchronize(policy.stream) == cudaSuccess;
    };
    const double *found = nullptr;
    const bool is_sound = run([=] {
                              const double *least = std::min_element(first, last, less);
                              memcpy(scratch, static_cast<const void *>(&least), sizeof least);
                          }) &&
                          run([&] { memcpy(static_cast<void *>(&found), scratch, sizeof found); });
    policy.allocator.deallocate(scratch, bytes);
    if (!is_sound)
        throw std::runtime_error(cudaGetErrorString(cudaGetLastError()));
    return found;
}

} // namespace thrust

#endif
