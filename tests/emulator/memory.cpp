/* Device and pinned memory. Each device has a range of addresses that the host cannot touch.
 * Allocations start as NaN, and lie between guard zones, which ASan also knows of. */
#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <map>
#include <memory>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/emulator/state.hpp"

using namespace emulation;

namespace
{

constexpr size_t RANGE = size_t{4} << 30, GUARD = 256, PAGE = 2 << 20;

using allocations = std::map<const char *, size_t>;

struct device_memory {
    char *base;
    size_t reached, held;
    allocations blocks;
} memories[MOST_EMULATED_DEVICES];

allocations pinned;
struct sigaction earlier_handler;

size_t rounded(size_t bytes, size_t unit)
{
    return (bytes + unit - 1) / unit * unit;
}

void on_bad_access(int number, siginfo_t *about, void *)
{
    static const char message[] = "emulator: host code touched device memory\n";
    for (const device_memory &memory : memories)
        if (memory.base && about->si_addr >= memory.base && about->si_addr < memory.base + RANGE)
            _exit(write(STDERR_FILENO, message, sizeof message - 1) < 0
                      ? 1
                      : EMULATOR_HOST_ACCESS_EXIT);
    sigaction(number, &earlier_handler, nullptr);
}

void watch_for_bad_access()
{
    struct sigaction ours = {}, found = {};
    ours.sa_sigaction = on_bad_access;
    ours.sa_flags = SA_SIGINFO;
    sigaction(SIGSEGV, &ours, &found);
    if (found.sa_sigaction != on_bad_access)
        earlier_handler = found;
}

/* Huge pages make the changes of protection cheap. */
char *map_range()
{
    void *range =
        mmap(nullptr, RANGE + PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    size_t room = RANGE + PAGE;
    if (range == MAP_FAILED || !std::align(PAGE, RANGE, range, room))
        return nullptr;
    madvise(range, RANGE, MADV_HUGEPAGE);
    return static_cast<char *>(range);
}

bool holds(const allocations &blocks, extent memory)
{
    const auto *first = static_cast<const char *>(memory.data);
    auto after = blocks.upper_bound(first);
    if (after == blocks.begin())
        return false;
    --after;
    return first + memory.bytes <= after->first + after->second;
}

/* The first gap that is wide enough. */
char *find_room(const device_memory &memory, size_t bytes)
{
    const char *at = memory.base;
    for (const auto &[start, size] : memory.blocks) {
        if (at + bytes + 3 * GUARD <= start)
            break;
        at = start + rounded(size, GUARD) + GUARD;
    }
    return at + bytes + 3 * GUARD <= memory.base + RANGE ? const_cast<char *>(at) + GUARD : nullptr;
}

__attribute__((no_sanitize("address"))) bool is_untouched(const char *zone)
{
    char all = static_cast<char>(POISON);
    for (size_t i = 0; i < GUARD; i++)
        all = static_cast<char>(all & zone[i]);
    return all == static_cast<char>(POISON);
}

} // namespace

namespace emulation
{

bool is_on_device(int device, extent memory)
{
    return holds(memories[device].blocks, memory);
}

bool is_pinned(extent memory)
{
    return holds(pinned, memory);
}

void open_memory(int device)
{
    mprotect(memories[device].base, memories[device].reached, PROT_READ | PROT_WRITE);
}

void close_memory(int device)
{
    mprotect(memories[device].base, memories[device].reached, PROT_NONE);
}

void check_guards(int device)
{
    for (const auto &[start, size] : memories[device].blocks)
        if (!is_untouched(start - GUARD) || !is_untouched(start + size))
            throw fault{"a kernel wrote outside its allocation"};
}

} // namespace emulation

cudaError_t cudaMemGetInfo(size_t *unused, size_t *total)
{
    const guard lock(the_lock);
    *total = static_cast<size_t>(emulator.card.memory_bytes);
    *unused = *total - std::min(*total, memories[current_device].held);
    return cudaSuccess;
}

cudaError_t cudaMalloc(void **data, size_t bytes)
{
    const guard lock(the_lock);
    device_memory &memory = memories[current_device];
    if (!memory.base)
        memory.base = map_range();
    watch_for_bad_access();
    char *block = memory.base ? find_room(memory, bytes) : nullptr;
    if (!block || memory.held + bytes > static_cast<size_t>(emulator.card.memory_bytes) ||
        !may_allocate())
        return reject("out of memory", cudaErrorMemoryAllocation);
    memory.reached = std::max(
        memory.reached, rounded(static_cast<size_t>(block - memory.base) + bytes + GUARD, PAGE));
    memory.held += bytes;
    memory.blocks[block] = bytes;
    open_memory(current_device);
    ASAN_UNPOISON_MEMORY_REGION(block - GUARD, bytes + 2 * GUARD);
    memset(block - GUARD, POISON, bytes + 2 * GUARD);
    ASAN_POISON_MEMORY_REGION(block - GUARD, GUARD);
    ASAN_POISON_MEMORY_REGION(block + bytes, GUARD);
    close_memory(current_device);
    *data = block;
    return cudaSuccess;
}

cudaError_t cudaFree(void *data)
{
    const guard lock(the_lock);
    device_memory &memory = memories[current_device];
    const auto found = memory.blocks.find(static_cast<char *>(data));
    if (found == memory.blocks.end())
        return data ? reject("freeing what this device has not allocated") : cudaSuccess;
    ASAN_POISON_MEMORY_REGION(data, found->second);
    memory.held -= found->second;
    memory.blocks.erase(found);
    emulator_count.live--;
    return cudaSuccess;
}

cudaError_t cudaMallocHost(void **data, size_t bytes)
{
    const guard lock(the_lock);
    if (!may_allocate())
        return cudaErrorMemoryAllocation;
    *data = new char[bytes];
    pinned[static_cast<char *>(*data)] = bytes;
    return cudaSuccess;
}

cudaError_t cudaFreeHost(void *data)
{
    const guard lock(the_lock);
    if (!pinned.erase(static_cast<char *>(data)))
        return reject("freeing what is not pinned memory");
    delete[] static_cast<char *>(data);
    emulator_count.live--;
    return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void *data, int value, size_t bytes, cudaStream_t stream)
{
    return enqueue(stream, {{data, bytes}}, [=] { memset(data, value, bytes); });
}

/* The source is read only when the copy runs, and until then the host's target holds NaN. */
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream)
{
    const guard lock(the_lock);
    if (kind == cudaMemcpyDeviceToDevice)
        return enqueue(stream, {{to, bytes}, {from, bytes}}, [=] { memcpy(to, from, bytes); });
    const bool up = kind == cudaMemcpyHostToDevice;
    if (!holds(pinned, {up ? from : to, bytes}))
        return reject("the host's side of an asynchronous copy is not pinned");
    (up ? emulator_count.bytes_up : emulator_count.bytes_down) += static_cast<int64_t>(bytes);
    if (!up)
        memset(to, POISON, bytes);
    return enqueue(stream, {{up ? to : from, bytes}}, [=] { memcpy(to, from, bytes); });
}

cudaError_t cudaMemcpy2DAsync(void *to, size_t to_pitch, const void *from, size_t from_pitch,
                              size_t width, size_t height, cudaMemcpyKind kind, cudaStream_t stream)
{
    if (kind != cudaMemcpyDeviceToDevice || !height || width > to_pitch || width > from_pitch)
        return reject("a bad pitch or kind");
    return enqueue(
        stream, {{to, (height - 1) * to_pitch + width}, {from, (height - 1) * from_pitch + width}},
        [=] {
            for (size_t i = 0; i < height; i++)
                memcpy(static_cast<char *>(to) + i * to_pitch,
                       static_cast<const char *>(from) + i * from_pitch, width);
        });
}
