/* Devices, errors, streams and events. */
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <nvtx3/nvToolsExt.h>

#include "tests/emulator/state.hpp"

using namespace emulation;

const emulated_card emulated_gtx_960 = {"emulated GeForce GTX 960", 5, 2,   48 << 10, 48 << 10,
                                        int64_t{2} << 30,           8, 2048};
const emulated_card emulated_rtx_3090 = {"emulated GeForce RTX 3090", 8,  6,   48 << 10, 99 << 10,
                                         int64_t{24} << 30,           82, 1536};

static emulator_settings usual_settings()
{
    emulator_settings settings = {emulated_gtx_960, 3, ORDER_MIXED, false, false, 0, 0, 0,
                                  INT32_MAX};
    const char *const orders[] = {"mixed", "forward", "reverse", "shuffled"},
                      *asked = getenv("BU_EMULATOR_ORDER");
    for (int i = 0; asked && i < 4; i++)
        if (strcmp(asked, orders[i]) == 0)
            settings.order = static_cast<emulated_order>(i);
    if (const char *bytes = getenv("BU_EMULATOR_MEMORY"))
        settings.card.memory_bytes = strtoll(bytes, nullptr, 10);
    if (const char *count = getenv("BU_EMULATOR_DEVICES"))
        settings.devices =
            std::min<int>(MOST_EMULATED_DEVICES, static_cast<int>(strtol(count, nullptr, 10)));
    return settings;
}

emulator_settings emulator = usual_settings();
emulator_counters emulator_count;

void emulator_reset()
{
    emulator = usual_settings();
    emulator_count = {0, emulator_count.live};
    current_device = 0;
}

__attribute__((destructor)) static void write_counts()
{
    const char *path = getenv("BU_EMULATOR_COUNTS");
    const emulator_counters &c = emulator_count;
    if (FILE *file = path ? fopen(path, "w") : nullptr) {
        fprintf(file, "launches: %ld\nevents: %ld\nstreams: %ld\nselections: %ld\ncontexts: ",
                static_cast<long>(c.queued), static_cast<long>(c.events),
                static_cast<long>(c.streams), static_cast<long>(c.selections));
        for (int device = 0; device < MOST_EMULATED_DEVICES; device++)
            if (c.has_context[device])
                fprintf(file, "%d", device);
        fputc('\n', file);
        fclose(file);
    }
}

struct emulated_event {
    cudaStream_t stream;
    int64_t waits; /* the stream's, when the event was recorded */
    std::chrono::steady_clock::time_point time;
};

namespace emulation
{

std::recursive_mutex the_lock;
thread_local int current_device;
static thread_local char last_message[256];
static thread_local cudaError_t last_error;

cudaError_t reject(const std::string &why, cudaError_t code)
{
    snprintf(last_message, sizeof last_message, "%s", why.c_str());
    return last_error = code;
}

bool may_allocate()
{
    const guard lock(the_lock);
    emulator_count.has_context[current_device] = true;
    if (++emulator_count.allocations == emulator.failing_allocation) {
        reject("out of memory", cudaErrorMemoryAllocation);
        return false;
    }
    emulator_count.live++;
    return true;
}

cudaError_t enqueue(cudaStream_t stream, const extents &operands, std::function<void()> work)
{
    const guard lock(the_lock);
    if (!stream)
        return reject("work on the default stream");
    if (stream->device != current_device)
        return reject("the stream is of another device than the current one");
    if (!stream->fault.empty())
        return reject(stream->fault, cudaErrorLaunchFailure);
    for (const extent &operand : operands)
        if (operand.bytes &&
            !(operand.is_pinned ? is_pinned(operand) : is_on_device(stream->device, operand)))
            return reject("an operand is not within one allocation of this device");
    emulator_count.queued++;
    stream->is_busy = true;
    stream->queue.push_back(std::move(work));
    return cudaSuccess;
}

} // namespace emulation

cudaError_t cudaGetLastError()
{
    const cudaError_t error = last_error;
    last_error = cudaSuccess;
    return error;
}

const char *cudaGetErrorString(cudaError_t)
{
    return last_message;
}

cudaError_t cudaGetDeviceCount(int *count)
{
    if (emulator.lacks_driver)
        return reject("no driver", cudaErrorInsufficientDriver);
    if (emulator.devices == 0)
        return reject("no device", cudaErrorNoDevice);
    *count = emulator.devices;
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int device)
{
    if (device < 0 || device >= emulator.devices)
        return reject("no such device");
    if (emulator.is_taken[device])
        return reject("the device is busy or unavailable", cudaErrorDevicesUnavailable);
    emulator_select(device);
    return cudaSuccess;
}

int cuDeviceGet(int *device, int index)
{
    *device = index;
    return index < 0 || index >= emulator.devices;
}

int cuDevicePrimaryCtxGetState(int device, unsigned *flags, int *is_active)
{
    const guard lock(the_lock);
    *flags = 0;
    *is_active = emulator_count.has_context[device];
    return 0;
}

cudaError_t cudaGetDevice(int *device)
{
    *device = current_device;
    return cudaSuccess;
}

int emulator_current_device()
{
    return current_device;
}

void emulator_select(int device)
{
    const guard lock(the_lock);
    emulator_count.selections++;
    emulator_count.has_context[device] = true;
    current_device = device;
}

/* The profiler's log, for the tests. */
cudaError_t cudaProfilerStart()
{
    fprintf(stderr, "emulator: profiler on\n");
    return cudaSuccess;
}

cudaError_t cudaProfilerStop()
{
    fprintf(stderr, "emulator: profiler off\n");
    return cudaSuccess;
}

long long clock64()
{
    static long long cycles;
    return cycles += 100000;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int)
{
    const emulated_card &card = emulator.card;
    *properties = {"",
                   card.major,
                   card.minor,
                   1024,
                   card.multiprocessors,
                   card.threads_a_multiprocessor,
                   static_cast<size_t>(card.shared_bytes),
                   static_cast<size_t>(card.shared_bytes_with_opt_in)};
    snprintf(properties->name, sizeof properties->name, "%s", card.name);
    return cudaSuccess;
}

cudaError_t cudaDriverGetVersion(int *version)
{
    *version = 0;
    return cudaSuccess;
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned)
{
    if (!may_allocate())
        return cudaErrorMemoryAllocation;
    *stream = new emulated_stream{current_device, {}, 0, false, ""};
    const guard lock(the_lock);
    emulator_count.streams++;
    return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream)
{
    const guard lock(the_lock);
    emulator_count.synchronisations++;
    stream->waits++;
    if (!stream->queue.empty()) {
        open_memory(stream->device);
        try {
            for (const auto &work : stream->queue)
                work();
            check_guards(stream->device);
        } catch (const fault &caught) {
            stream->fault = caught.why;
        }
        stream->queue.clear();
        stream->is_busy = false;
        close_memory(stream->device);
    }
    return stream->fault.empty() ? cudaSuccess : reject(stream->fault, cudaErrorLaunchFailure);
}

cudaError_t cudaStreamDestroy(cudaStream_t stream)
{
    const guard lock(the_lock);
    emulator_count.live--;
    delete stream;
    return cudaSuccess;
}

cudaError_t cudaEventCreate(cudaEvent_t *event)
{
    if (!may_allocate())
        return cudaErrorMemoryAllocation;
    *event = new emulated_event{nullptr, 0, {}};
    return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream)
{
    const guard lock(the_lock);
    const bool was_busy = stream->is_busy;
    *event = {stream, stream->waits, {}};
    const cudaError_t result =
        enqueue(stream, {}, [=] { event->time = std::chrono::steady_clock::now(); });
    stream->is_busy = was_busy;
    emulator_count.queued -= result == cudaSuccess;
    emulator_count.events++;
    emulator_count.events_on_idle_stream += !was_busy;
    return result;
}

static bool has_happened(cudaEvent_t event)
{
    return event->stream && event->stream->waits > event->waits;
}

/* The time that the emulation took, which says nothing of a GPU. libbu turns it into NaN. */
cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end)
{
    *milliseconds = std::chrono::duration<float, std::milli>(end->time - start->time).count();
    return has_happened(start) && has_happened(end) ? cudaSuccess
                                                    : reject("an event has not happened yet");
}

cudaError_t cudaEventDestroy(cudaEvent_t event)
{
    const guard lock(the_lock);
    emulator_count.live--;
    delete event;
    return cudaSuccess;
}

void nvtxRangePushA(const char *)
{
    const guard lock(the_lock);
    emulator_count.ranges++;
    emulator_count.open_ranges++;
}

void nvtxRangePop()
{
    const guard lock(the_lock);
    emulator_count.open_ranges--;
}
