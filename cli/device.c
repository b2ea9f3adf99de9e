#include "cli/device.h"

#include <string.h>

#include "bu/schemes/parameters.h"

bu_status cli_choose_device(const bu_options *options, cli_device *device, bu_error *error)
{
    bu_device *open;
    TRY(bu_device_open(options, &open, error));
    *device = *open;
    device->ops = NULL;
    device->stream = NULL;
    open->ops->close(open);
    char description[256];
    cli_describe_device(device, description, sizeof description);
    if (*device->passed_over)
        cli_say("device auto chose the CPU, since %s", device->passed_over);
    else if (device->traits.is_accelerator)
        cli_say("using %s", description);
    return BU_OK;
}

bu_status cli_choose_device_for(const bu_scheme *scheme, bu_options *options, cli_device *device,
                                cli_device_names *names, bu_error *error)
{
    bu_options now = *options;
    const bool is_late = scheme && (scheme->flags & BU_OPENS_DEVICE_LATE);
    TRY(bu_device_find(options->device, error));
    now.device = is_late ? "cpu" : options->device;
    TRY(cli_choose_devices(&now, device, names, error));
    options->device = is_late ? options->device : names->to_open;
    return BU_OK;
}

void cli_note_late_device(const bu_options *options, cli_device *device, cli_device_names *names)
{
    const bu_device *gpu = bu_cached_device(options->device_cache);
    if (!gpu || device->traits.is_accelerator)
        return;
    *device = *gpu;
    format_into(names->label, sizeof names->label, "%s", cli_device_label(gpu));
}

bu_status cli_choose_devices(const bu_options *options, cli_device *first, cli_device_names *names,
                             bu_error *error)
{
    *names = (cli_device_names){0};
    const char *rest = options->device ? options->device : "auto";
    TRY(bu_device_find(rest, error));
    for (int count = 0; rest; count++) {
        const short_text name = next_device_name(&rest);
        bu_options one = *options;
        cli_device device;
        one.device = name.text;
        TRY(cli_choose_device(&one, &device, error));
        names->has_cpu_and_gpu |=
            count > 0 && first->traits.is_accelerator != device.traits.is_accelerator;
        if (count == 0 || device.traits.is_accelerator > first->traits.is_accelerator)
            *first = device;
        append_to(names->to_open, sizeof names->to_open, "%s%s", count ? "," : "", device.name);
        append_to(names->label, sizeof names->label, "%s%s", count ? "," : "",
                  cli_device_label(&device));
    }
    return BU_OK;
}

bool cli_leaves_on_host(const cli_arguments *given, const bu_scheme *scheme)
{
    const char *device = option_given(given, "--device");
    return (!device || strcmp(device, "auto") == 0) && scheme && (scheme->flags & BU_HOST_ONLY);
}

const char *cli_device_label(const cli_device *device)
{
    return device->is_emulated ? "emulated-cuda" : device->name;
}

void cli_describe_device(const cli_device *device, char *text, size_t size)
{
    format_into(text, size, "%s (%s, ", cli_device_label(device), device->hardware);
    if (device->traits.uses_threads)
        append_to(text, size, "%d thread%s, ", device->threads, device->threads == 1 ? "" : "s");
    append_to(text, size, "%s)", device->kernels);
}

void cli_warn_of_slow_blas(const cli_device *device)
{
    if (*device->warning)
        cli_warn(device->warning);
}

void cli_warn_if_busy(core_watch start, int threads)
{
    const double share = core_wait_since(start, threads);
    if (cores_were_busy(share, now_seconds() - start.started))
        cli_say("warning: the cores were busy, so the times are too long: the threads waited for "
                "one %.0f%% of the time",
                100 * share);
}

bu_status cli_load_plugins(const cli_arguments *given, int flag, bu_registry *registry,
                           bu_error *error)
{
    const char *path;
    for (int i = 0; (path = cli_nth(given, flag, i)); i++)
        TRY(bu_registry_load(registry, path, error));
    return BU_OK;
}

bu_status cli_with_registry(const cli_arguments *given,
                            bu_status (*run)(const cli_arguments *, bu_registry *, bu_error *),
                            bu_error *error)
{
    bu_registry *registry = bu_registry_create();
    bu_status status = registry ? run(given, registry, error) : OUT_OF_MEMORY(error);
    bu_registry_destroy(registry);
    return status;
}

bu_status cli_check_scheme(const bu_options *options, bu_error *error)
{
    double values[BU_MOST_PARAMETERS];
    if (!options->scheme)
        return options->parameters ? FAIL(error, BU_INVALID, "--set needs --scheme") : BU_OK;
    const bu_scheme *scheme = bu_registry_find(options->registry, options->scheme, error);
    return scheme ? bu_read_parameters(scheme, options->parameters, values, error) : BU_INVALID;
}

bu_status cli_check_scheme_runs(const bu_options *options, bu_error *error)
{
    TRY(cli_check_scheme(options, error));
    const bu_scheme *scheme =
        options->scheme ? bu_registry_find(options->registry, options->scheme, NULL) : NULL;
    return !scheme || bu_scheme_accepts(scheme, options, error) == BU_OK
               ? BU_OK
               : (error->status = BU_INVALID);
}
