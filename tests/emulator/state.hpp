/* What the emulator's files share. One lock covers all of it. */
#ifndef TESTS_EMULATOR_STATE_HPP
#define TESTS_EMULATOR_STATE_HPP

#include <cuda_runtime.h>
#include <mutex>
#include <sanitizer/asan_interface.h>
#include <string>

#include "tests/emulator/emulator.h"

/* Work only runs when the host waits for it, so a result that is read early is wrong. */
struct emulated_stream {
    int device;
    std::vector<std::function<void()>> queue;
    int64_t waits;
    bool is_busy;      /* the queue holds more than events */
    std::string fault; /* sticks, as on a GPU */
};

struct emulated_handle {
    cudaStream_t stream;
};

namespace emulation
{

extern std::recursive_mutex the_lock;
extern thread_local int current_device;
using guard = std::lock_guard<std::recursive_mutex>;

/* Bytes of this value make a NaN. */
constexpr int POISON = 0xff;

/* Keeps `why` for cudaGetErrorString. */
cudaError_t reject(const std::string &why, cudaError_t code = cudaErrorInvalidValue);
/* Counts a new resource; false if this is the one that the test wants to fail. */
bool may_allocate();
/* Ends the work that is running, as a fault on the device. */
struct fault {
    std::string why;
};

bool is_on_device(int device, extent memory);
bool is_pinned(extent memory);
/* Device memory is protected from the host except between these two. */
void open_memory(int device);
void close_memory(int device);
/* Throws a fault if anything has written beside an allocation. */
void check_guards(int device);

/* Runs `thread` for each of `count` threads, with working barriers. `select` sets threadIdx. */
void run_block(unsigned count, const std::function<void(unsigned)> &select,
               const std::function<void()> &thread);

} // namespace emulation

#endif
