/* bu-bench */
#include <string.h>

#include "bu/schemes/parameters.h"
#include "runs/commands.h"
#include "runs/sweep/sweep.h"
#include "solve/program/ranks.h"

static void list_devices(void)
{
    puts("\nDevices:");
    for (int gpu = -1;; gpu++) {
        short_text name = gpu < 0 ? format_short("cpu") : format_short("cuda:%d", gpu);
        bu_device *device;
        bu_error why;
        char description[256];
        if (bu_device_open(&(bu_options){.size = sizeof(bu_options), .device = name.text}, &device,
                           &why) != BU_OK) {
            if (gpu <= 0)
                printf("  no %s: %s\n", gpu ? "CPU" : "GPU", why.message);
            return;
        }
        cli_describe_device(device, description, sizeof description);
        printf("  %s; %s\n", description, device->blas);
        device->ops->close(device);
    }
}

static bool offers(const bu_scheme *scheme, const bu_parameter *p)
{
    const int at = parameter_place(scheme, p->name);
    return at >= 0 && &scheme->parameters[at] == p;
}

/* Schemes that share a parameter are listed with it, at the first of them. */
static void list_parameter(const bu_registry *registry, int first, const bu_parameter *p)
{
    char names[2048] = "";
    const bu_scheme *scheme;
    for (int i = 0; (scheme = bu_registry_at(registry, i)); i++) {
        if (offers(scheme, p) && i < first)
            return;
        if (offers(scheme, p))
            append_to(names, sizeof names, "%s%s", *names ? ", " : "", scheme->name);
    }
    printf("  %-14s %s\n  %-14s default %.10g, from %.10g to %.10g; of %s\n", p->name,
           p->summary ? p->summary : "", "", p->usual, p->least, p->most, names);
}

static void list_all(const bu_registry *registry)
{
    puts("Schemes:");
    const bu_scheme *scheme;
    for (int i = 0; (scheme = bu_registry_at(registry, i)); i++)
        printf("  %-14s %s\n", scheme->name, scheme->summary ? scheme->summary : "");
    for (int i = 0; (scheme = stock_at(i)); i++)
        printf("  %-14s %s\n", scheme->name, scheme->summary);
    puts("\nParameters, for --set:");
    for (int i = 0; (scheme = bu_registry_at(registry, i)); i++)
        for (int at = 0; at < parameter_count(scheme); at++)
            list_parameter(registry, i, &scheme->parameters[at]);
    puts("\nMethods:");
    for (int i = 0; i < METHODS; i++)
        printf("  %-14s %s\n", methods[i].name, methods[i].summary);
    puts("\nFamilies:");
    for (int i = 0; i < GEN_FAMILIES; i++)
        printf("  %s\n", gen_family_names[i]);
    list_devices();
}

static bu_status run_sweep(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    if (!cli_value(given, FLAG_LIST))
        return sweep_run(given, registry, true, error);
    list_all(registry);
    return BU_OK;
}

static const struct {
    const char *name;
    const cli_command *command;
    bu_status (*run)(const cli_arguments *, bu_registry *, bu_error *);
} subcommands[] = {
    {"", &sweep_command, run_sweep},      {"paper", &paper_command, run_paper},
    {"plot", &plot_command, run_plot},    {"compare", &compare_command, run_compare},
    {"merge", &merge_command, run_merge}, {"profile", &profile_command, run_profile},
    {"check", &check_command, run_check}, {"trace", &trace_command, run_trace},
};

static bu_status dispatch(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    TRY(cli_load_plugins(given, FLAG_PLUGIN, registry, error));
    int i = 0;
    while (subcommands[i].command != given->command)
        i++;
    return subcommands[i].run(given, registry, error);
}

static bu_status run(const cli_arguments *given, bu_error *error)
{
    return cli_with_registry(given, dispatch, error);
}

static int program(int argc, char **argv)
{
    if (argc < 2 || argv[1][0] == '-')
        return cli_main(&sweep_command, argc, argv, run);
    const char *names[COUNT(subcommands)];
    for (int i = 0; i < COUNT(subcommands); i++)
        names[i] = subcommands[i].name;
    bu_error error;
    int chosen = 1 + choose_name("subcommand", argv[1], names + 1, COUNT(names) - 1, &error);
    if (chosen)
        return cli_main(subcommands[chosen].command, argc - 1, argv + 1, run);
    cli_say("%s", error.message);
    return cli_exit_code(error.status);
}

int main(int argc, char **argv)
{
    return ranks_main(argc, argv, program);
}
