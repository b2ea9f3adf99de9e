/* Which GPU is the calling thread's current one. */
#include <dlfcn.h>

#include "bu/device/cuda/cuda.cuh"

namespace
{

/* The runtime cannot tell without making the context, so this asks the driver. The module is not
 * linked to the driver, as it must load where there is none. True if in doubt. */
bool has_context(int index)
{
    static void *const driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL);
    static const auto get_device =
        reinterpret_cast<int (*)(int *, int)>(driver ? dlsym(driver, "cuDeviceGet") : nullptr);
    static const auto get_state = reinterpret_cast<int (*)(int, unsigned *, int *)>(
        driver ? dlsym(driver, "cuDevicePrimaryCtxGetState") : nullptr);
    int device = 0, is_active = 0;
    unsigned flags = 0;
    return !get_device || !get_state || get_device(&device, index) != 0 ||
           get_state(device, &flags, &is_active) != 0 || is_active;
}

} // namespace

/* A thread that has never chosen a GPU is said to have GPU 0. Going back to that one would make a
 * context there, which takes memory, and fails if another job holds the card. So ours stays current
 * unless the process has used GPU 0. */
int make_current(bu_device *device, int which)
{
    auto *gpu = static_cast<cuda_device *>(device);
    const int wanted = which == BU_OWN_DEVICE ? gpu->index : which;
    int current = wanted;
    if (!succeeded(gpu, cudaGetDevice(&current), "asking for the current GPU") || current == wanted)
        return current;
    const bool is_callers = current != 0 || has_context(0);
    succeeded(gpu, cudaSetDevice(wanted), "selecting it");
    return is_callers ? current : wanted;
}
