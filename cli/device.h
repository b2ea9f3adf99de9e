/* The flags by which every program picks a device and loads plugins. */
#ifndef CLI_DEVICE_H
#define CLI_DEVICE_H

#include "bu/device/table.h"
#include "cli/options.h"

#define CLI_PLUGIN_FLAG                                                                            \
    {                                                                                              \
        "--plugin", "FILE", "add the scheme of this shared library; repeatable"                    \
    }

/* The description of a device that has been closed again. */
typedef bu_device cli_device;

/* Tries the device that options->device names, and says on standard error what "auto" chose. */
bu_status cli_choose_device(const bu_options *options, cli_device *device, bu_error *error);

/* cli_choose_device for a list such as "cpu,cuda". `first` describes its first GPU, or else the
 * CPU. */
typedef struct cli_device_names {
    char to_open[512], label[512];
    bool has_cpu_and_gpu;
} cli_device_names;
bu_status cli_choose_devices(const bu_options *options, cli_device *first, cli_device_names *names,
                             bu_error *error);

/* cli_choose_devices, which also sets options->device to the choice. But a scheme that opens its
 * device late may never do so. For one of those, this only checks the device's name and describes
 * the CPU. After the solve, cli_note_late_device then tells from options->device_cache if a GPU
 * took part. `scheme` may be NULL. */
bu_status cli_choose_device_for(const bu_scheme *scheme, bu_options *options, cli_device *device,
                                cli_device_names *names, bu_error *error);
void cli_note_late_device(const bu_options *options, cli_device *device, cli_device_names *names);

/* Whether --device is "auto", and this scheme, which may be NULL, runs only on the host. */
bool cli_leaves_on_host(const cli_arguments *given, const bu_scheme *scheme);

/* The name for results. The emulator is never passed off as a GPU. */
const char *cli_device_label(const cli_device *device);

/* "cpu (Model, 2 threads, avx512)" */
void cli_describe_device(const cli_device *device, char *text, size_t size);

/* For a command that compares times, once it has accepted its input. */
void cli_warn_of_slow_blas(const cli_device *device);

/* Warns if other work has taken the cores of these threads since `start`. */
void cli_warn_if_busy(core_watch start, int threads);

bu_status cli_load_plugins(const cli_arguments *given, int flag, bu_registry *registry,
                           bu_error *error);

/* Runs `run` with a new registry, and destroys it afterwards. */
bu_status cli_with_registry(const cli_arguments *given,
                            bu_status (*run)(const cli_arguments *, bu_registry *, bu_error *),
                            bu_error *error);

/* Whether the options name a scheme that there is, or none, and only values that it takes. */
bu_status cli_check_scheme(const bu_options *options, bu_error *error);
/* The same, and whether it takes their precision and their devices. */
bu_status cli_check_scheme_runs(const bu_options *options, bu_error *error);

#endif
