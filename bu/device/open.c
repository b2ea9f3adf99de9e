/* From a device's name to a device, loading the CUDA module on first use. */
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bu/device/cpu/cpu.h"

const char *bu_version(void)
{
    return BU_VERSION;
}

/* The module lies in a folder beside this library, wherever the tree has been moved. */
static void module_path(char *path, size_t size)
{
    static const char anchor = 0;
    const char *named = secure_getenv("BU_CUDA_MODULE");
    Dl_info self;
    const char *library = dladdr(&anchor, &self) ? self.dli_fname : "";
    const char *slash = strrchr(library, '/');
    if (named && *named)
        format_into(path, size, "%s", named);
    else
        format_into(path, size, "%.*sbu/libbu-cuda.so", slash ? (int)(slash + 1 - library) : 0,
                    library);
}

/* The module stays loaded: the CUDA runtime does not survive being unloaded. */
static bu_status load_module(const bu_module **module, bu_error *error)
{
    char path[PATH_MAX];
    module_path(path, sizeof path);
    if (access(path, F_OK) != 0)
        return FAIL(error, BU_NO_MODULE,
                    "this build has no CUDA module (%s); build again with nvcc on the PATH", path);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return FAIL(error, BU_NO_MODULE, "the CUDA module does not load: %s", dlerror());
    *module = dlsym(library, "bu_cuda_module");
    if (!*module || strcmp((*module)->version, BU_VERSION) != 0 ||
        (*module)->table_size != BU_TABLE_SIZE)
        return FAIL(error, BU_NO_MODULE, "%s is not the CUDA module of bu %s", path, BU_VERSION);
    return BU_OK;
}

static bu_status open_gpu(const bu_module *module, int index, const bu_options *options,
                          bu_device **device, bu_error *error)
{
    const int host_threads = cpu_threads(options);
    TRY(blas_prepare(host_threads, error));
    TRY(module->open(index, options, device, error));
    (*device)->host_threads = host_threads;
    blas_warn(*device);
    return BU_OK;
}

/* Looks for the driver first, which spares a machine without one the loading of cuBLAS. */
static bu_status open_any_gpu(const bu_options *options, bu_device **device, bu_error *error)
{
    if (!dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL))
        return FAIL(error, BU_NO_DRIVER, "no NVIDIA driver is installed");
    const bu_module *module;
    TRY(load_module(&module, error));
    if (module->is_emulated)
        return FAIL(error, BU_NO_MODULE, "the CUDA module is the emulator");
    TRY(module->find(0, error));
    return open_gpu(module, 0, options, device, error);
}

static bu_status open_best(const bu_options *options, bu_device **device, bu_error *error)
{
    bu_error why;
    const bu_scheme *scheme =
        options->scheme ? bu_registry_find(options->registry, options->scheme, NULL) : NULL;
    if (scheme && (scheme->flags & BU_HOST_ONLY))
        return cpu_open(options, device, error);
    bu_status status = open_any_gpu(options, device, &why);
    if (status == BU_OK)
        return BU_OK;
    if (status == BU_UNSUPPORTED)
        return FAIL(error, status, "%s", why.message);
    TRY(cpu_open(options, device, error));
    format_into((*device)->passed_over, sizeof(*device)->passed_over, "%s", why.message);
    return BU_OK;
}

/* For a name that is neither "auto" nor "cpu". */
static bu_status find_gpu(const char *name, const bu_module **module, int *index, bu_error *error)
{
    int64_t number = 0;
    const bool numbered = strncmp(name, "cuda:", 5) == 0 && parse_integer(name + 5, &number) &&
                          number >= 0 && number < INT_MAX;
    if (!numbered && strcmp(name, "cuda") != 0)
        return FAIL(error, BU_INVALID, "unknown device '%s'. Choose from: auto, cpu, cuda, cuda:N",
                    excerpt(name).text);
    *index = (int)number;
    TRY(load_module(module, error));
    return (*module)->find(*index, error);
}

bu_status bu_device_find(const char *names, bu_error *error)
{
    const bu_module *module;
    for (int count = 0, index; names; count++) {
        const short_text name = next_device_name(&names);
        if (count == BU_MOST_DEVICES)
            return FAIL(error, BU_INVALID, "a list has at most %d devices", BU_MOST_DEVICES);
        if (strcmp(name.text, "auto") != 0 && strcmp(name.text, "cpu") != 0)
            TRY(find_gpu(name.text, &module, &index, error));
    }
    return BU_OK;
}

bu_status bu_device_open(const bu_options *options, bu_device **device, bu_error *error)
{
    const char *name = options->device ? options->device : "auto";
    TRY(check_threads(options->threads, error));
    if (options->block_size < 0)
        return FAIL(error, BU_INVALID, "the block size must be positive, not %ld",
                    (long)options->block_size);
    if (strcmp(name, "auto") == 0)
        return open_best(options, device, error);
    if (strcmp(name, "cpu") == 0)
        return cpu_open(options, device, error);
    const bu_module *module;
    int index;
    TRY(find_gpu(name, &module, &index, error));
    return open_gpu(module, index, options, device, error);
}
