/* Kernel launches: the card's limits, shared memory, and the order of blocks and threads. */
#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <numeric>
#include <random>

#include "tests/emulator/state.hpp"

constexpr size_t SHARED_GUARD = 1024, MOST_SHARED = 256 << 10;

dim3 threadIdx, blockIdx, blockDim, gridDim;
double shared_doubles[(MOST_SHARED + SHARED_GUARD) / sizeof(double)];

static int additions_of_thread[1024]; /* in the block that is running */

/* NOLINTBEGIN(bugprone-reserved-identifier) */
double __fma_rn(double a, double b, double c)
{
    emulator_count.multiply_adds++;
    return std::fma(a, b, c);
}

double __dadd_rn(double a, double b)
{
    int &own = additions_of_thread[threadIdx.y * blockDim.x + threadIdx.x];
    emulator_count.additions++;
    emulator_count.longest_sum = std::max<int64_t>(emulator_count.longest_sum, ++own);
    return a + b;
}
/* NOLINTEND(bugprone-reserved-identifier) */

namespace emulation
{
namespace
{

std::map<std::pair<int, const void *>, int> opted_in; /* bytes, by device and kernel */

std::vector<dim3> in_order(dim3 shape, int64_t launch_number)
{
    std::vector<dim3> all;
    all.reserve(size_t{shape.x} * shape.y * shape.z);
    for (unsigned z = 0; z < shape.z; z++)
        for (unsigned y = 0; y < shape.y; y++)
            for (unsigned x = 0; x < shape.x; x++)
                all.emplace_back(x, y, z);
    std::minstd_rand random(static_cast<unsigned>(launch_number));
    random.discard(2);
    const auto order = emulator.order == ORDER_MIXED
                           ? static_cast<emulated_order>(ORDER_FORWARD + random() % 3)
                           : emulator.order;
    if (order == ORDER_REVERSE)
        std::reverse(all.begin(), all.end());
    if (order == ORDER_SHUFFLED)
        std::shuffle(all.begin(), all.end(), random);
    return all;
}

void run_grid(const cudaLaunchConfig_t &config, int64_t launch_number,
              const std::function<void()> &thread)
{
    if (launch_number == emulator.failing_launch)
        throw fault{"an injected fault"};
    gridDim = config.gridDim;
    blockDim = config.blockDim;
    char *beyond = reinterpret_cast<char *>(shared_doubles) + config.dynamicSmemBytes;
    const std::vector<dim3> threads = in_order(blockDim, launch_number);
    const std::function<void(unsigned)> select = [&](unsigned t) { threadIdx = threads[t]; };
    for (const dim3 &block : in_order(gridDim, launch_number)) {
        blockIdx = block;
        std::fill_n(additions_of_thread, threads.size(), 0);
        ASAN_UNPOISON_MEMORY_REGION(shared_doubles, config.dynamicSmemBytes + SHARED_GUARD);
        memset(shared_doubles, POISON, config.dynamicSmemBytes + SHARED_GUARD);
        ASAN_POISON_MEMORY_REGION(beyond, SHARED_GUARD);
        run_block(static_cast<unsigned>(threads.size()), select, thread);
        ASAN_UNPOISON_MEMORY_REGION(beyond, SHARED_GUARD);
        if (beyond[0] != static_cast<char>(POISON) ||
            memcmp(beyond, beyond + 1, SHARED_GUARD - 1) != 0)
            throw fault{"a kernel wrote past its shared memory"};
    }
}

} // namespace

cudaError_t find_kernel()
{
    return emulator.card.major >= emulator.oldest_major
               ? cudaSuccess
               : reject("no kernel image", cudaErrorNoKernelImageForDevice);
}

cudaError_t allow_shared(const void *kernel, int bytes)
{
    const guard lock(the_lock);
    if (bytes > emulator.card.shared_bytes_with_opt_in)
        return reject("opting in to more shared memory than the card has");
    opted_in[{current_device, kernel}] = bytes;
    return cudaSuccess;
}

cudaError_t launch(const cudaLaunchConfig_t &config, const void *kernel, const extents &operands,
                   const std::function<void()> &thread)
{
    const guard lock(the_lock);
    const dim3 grid = config.gridDim, block = config.blockDim;
    const uint64_t threads = uint64_t{block.x} * block.y * block.z;
    if (threads == 0 || threads > 1024 || block.z > 64)
        return reject("a block of " + std::to_string(threads) + " threads");
    if (!grid.x || !grid.y || !grid.z || grid.x > INT32_MAX || grid.y > 65535 || grid.z > 65535)
        return reject("a grid that is empty or too large");
    const int allowed = std::clamp(opted_in[{current_device, kernel}], emulator.card.shared_bytes,
                                   emulator.card.shared_bytes_with_opt_in);
    if (config.dynamicSmemBytes > static_cast<size_t>(allowed))
        return reject("too much shared memory");
    emulator_count.last_threads = static_cast<int64_t>(threads * grid.x * grid.y * grid.z);
    const int64_t number = ++emulator_count.launches;
    return enqueue(config.stream, operands, [=] { run_grid(config, number, thread); });
}

} // namespace emulation
