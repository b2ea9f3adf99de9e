/* SPDX-License-Identifier: GPL-3.0-or-later
 * bu-glpsol: takes its own flags off the command line, and hands the rest to GLPK's glpsol. */
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/device.h"
#include "glpk-patch/adapter.h"

int glpsol_main(int argc, char *argv[]);

enum { SCHEME, PLUGIN, FLAGS };

static const cli_flag flags[FLAGS] = {
    [SCHEME] = {.name = "--scheme",
                .value = "NAME",
                .help = "the basis-update scheme (or $BU_SCHEME); see bu-bench --list"},
    [PLUGIN] = CLI_PLUGIN_FLAG,
};

static const cli_command command = {
    .name = "bu-glpsol",
    .purpose = "GLPK's glpsol, with a basis-update scheme in place of its sparse LU",
    .usage = "[--scheme NAME] [FLAG]... [GLPSOL FLAG]... FILE",
    .about = "Takes every flag of glpsol 5.0. With no scheme it is stock glpsol. With one, a last "
             "line gives "
             "the scheme, the device, and the time in updates, FTRAN, BTRAN and inversions. "
             "$BU_DEVICE stands for --device.",
    .examples = "bu-glpsol --scheme ele-pro --mps 25fv47.mps.gz\nBU_SCHEME=active bu-glpsol --dual "
                "--lp model.lp",
    .flags = flags,
    .flag_count = FLAGS,
    .options = FOR_GLPSOL,
};

/* How many words, from this one on, belong to one of our flags. */
static int own_words(const char *word)
{
    if (strcmp(word, "--help-roff") == 0)
        return 1;
    for (int i = 0; i < CLI_FLAG_NUMBERS; i++) {
        const cli_flag *flag = cli_flag_of(&command, i);
        const size_t length = flag ? strlen(flag->name) : 0;
        if (flag && strncmp(word, flag->name, length) == 0 &&
            (!word[length] || word[length] == '='))
            return word[length] ? 1 : 2;
    }
    return 0;
}

static const char *or_variable(const char *given, const char *variable)
{
    const char *value = getenv(variable);
    return given ? given : value && *value ? value : NULL;
}

static bu_status read_options(const cli_arguments *given, bu_registry *registry,
                              lp_options *options, bu_error *error)
{
    bu_options *basis = &options->basis;
    basis->registry = registry;
    basis->scheme = or_variable(cli_value(given, SCHEME), "BU_SCHEME");
    for (int i = 0; !basis->scheme && i < given->count; i++)
        if (given->items[i].flag != option_flag(option_named("--record")))
            return FAIL(error, BU_INVALID, "%s needs --scheme: without one, this is stock glpsol",
                        cli_flag_of(&command, given->items[i].flag)->name);
    TRY(options_read(given, NULL, options, error));
    TRY(lp_require_double(options, "GLPK", error));
    if (!basis->scheme)
        return BU_OK;
    basis->device = or_variable(basis->device, "BU_DEVICE");
    TRY(cli_load_plugins(given, PLUGIN, registry, error));
    return cli_check_scheme_runs(basis, error);
}

/* GLPK would go on to call the basis singular, and exit with 0. */
static void give_up(const bu_error *error)
{
    fflush(stdout);
    cli_say("%s", error->message);
    _Exit(cli_exit_code(error->status));
}

static void print_summary(const glpk_binding *binding)
{
    const bu_options *options = &binding->run.options->basis;
    const bu_stats *s = &binding->run.outcome->stats;
    printf("bu: scheme %s, device %s, %ld updates; update %s, FTRAN %s, BTRAN %s; %ld inversions "
           "(%ld reinversions) %s\n",
           options->scheme, options->device, (long)s->updates, format_seconds(s->update_s).text,
           format_seconds(s->ftran_s).text, format_seconds(s->btran_s).text, (long)s->loads,
           (long)(s->loads - binding->first_loads), format_seconds(s->load_s).text);
}

static void add_help(void)
{
    fflush(stdout);
    fputs("\nFlags that bu-glpsol adds:\n", stderr);
    cli_print_flags(stderr, &command);
}

/* What is left for glpsol, and its exit code. */
static struct {
    int count, exit_code;
    char **words;
} glpsol;

static void warn_of_bypass(void)
{
    for (int i = 1; i < glpsol.count; i++)
        if (strcmp(glpsol.words[i], "--exact") == 0 || strcmp(glpsol.words[i], "--interior") == 0)
            cli_say("warning: %s solves the LP without the scheme", glpsol.words[i]);
}

static bu_status solve(const cli_arguments *given, bu_registry *registry, bu_device_cache *cache,
                       bu_error *error)
{
    lp_options options = {.basis.device_cache = cache};
    lp_outcome outcome;
    cli_device device;
    cli_device_names names = {0};
    TRY(read_options(given, registry, &options, error));
    glpk_binding binding = {.run = lp_run_start(&options, &outcome), .on_failure = give_up};
    if (options.basis.scheme) {
        TRY(cli_choose_device_for(bu_registry_find(registry, options.basis.scheme, NULL),
                                  &options.basis, &device, &names, error));
        warn_of_bypass();
    }
    options_warn_unheeded(given, names.has_cpu_and_gpu ? ~0U : ~(unsigned)HAS_CPU_AND_GPU);
    if (options.basis.scheme || options.basis.record)
        glpk_bind(&binding);
    const core_watch cores = watch_cores();
    glpsol.exit_code = glpsol_main(glpsol.count, glpsol.words);
    glpk_bind(NULL);
    if (options.basis.scheme)
        cli_note_late_device(&options.basis, &device, &names);
    options.basis.device = names.label;
    if (options.basis.scheme && glpsol.exit_code == 0)
        print_summary(&binding);
    fflush(stdout);
    if (options.basis.scheme && glpsol.exit_code == 0 && outcome.stats.ftrans) {
        cli_warn_of_slow_blas(&device);
        cli_warn_if_busy(cores, device.host_threads);
    }
    if (options.basis.record && binding.bases != 1 && glpsol.exit_code == 0)
        cli_warn(binding.bases ? "GLPK went on to other bases; the trace has only the first"
                               : "GLPK factorised no basis, so there is no trace");
    if (*binding.obstacle)
        cli_say("scheme %s stopped: %s", options.basis.scheme, binding.obstacle);
    return BU_OK;
}

/* GLPK starts a new basis whenever m changes, as it does with every cut. */
static bu_status run_with(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    bu_device_cache *cache = bu_device_cache_create();
    const bu_status status = cache ? solve(given, registry, cache, error) : OUT_OF_MEMORY(error);
    bu_device_cache_destroy(cache);
    return status;
}

static bu_status run(const cli_arguments *given, bu_error *error)
{
    return cli_with_registry(given, run_with, error);
}

int main(int argc, char **argv)
{
    char *own[CLI_MOST_ARGUMENTS] = {argv[0]};
    int own_count = 1;
    glpsol.words = argv;
    glpsol.count = 1;
    for (int i = 1, pending = 0; i < argc; i++) {
        if (!pending)
            pending = own_words(argv[i]);
        if (pending && own_count < CLI_MOST_ARGUMENTS)
            own[own_count++] = argv[i];
        else
            argv[glpsol.count++] = argv[i];
        if (!pending && (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0))
            atexit(add_help);
        pending -= pending > 0;
    }
    argv[glpsol.count] = NULL;
    int code = cli_main(&command, own_count, own, run);
    return code ? code : glpsol.exit_code;
}
