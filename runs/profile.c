/* bu-bench profile */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/spawn.h"
#include "bu/device/cuda/blocks.h"
#include "bu/schemes/parameters.h"
#include "nvprof/kernels.h"
#include "nvprof/steps.h"
#include "runs/commands.h"
#include "runs/machine.h"
#include "runs/sweep/limits.h"
#include "runs/sweep/store.h"
#include "runs/sweep/sweep.h"

const cli_command profile_command = {
    .name = "bu-bench profile",
    .purpose = "time, bandwidth and GPU metrics of each step of a pivot",
    .usage = "--scheme A,B --m LIST | --trace FILE [FLAG]...",
    .about = "Times each named step during the first pivots of a solve (5, or 256 for a scheme "
             "that delays, or 2000 for factors), prints tables, and writes "
             "the update's steps to steps.csv and those of the solves to solves.csv. On a GPU it "
             "runs ncu, or nvprof, on each step. It also lists the "
             "registers, shared memory, spills and "
             "theoretical occupancy of the GPU's kernels, which needs no GPU.",
    .examples = "bu-bench profile --scheme paper --m 2000\nbu-bench profile --scheme col-wise --m "
                "6000 --step columns --arch sm_86",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .options = FOR_PROFILE,
    .sweeps = true,
    .omitted =
        ~(FLAG_BIT(FLAG_SCHEME) | FLAG_BIT(FLAG_M) | FLAG_BIT(FLAG_TRACE) | FLAG_BIT(FLAG_N) |
          FLAG_BIT(FLAG_FAMILY) | FLAG_BIT(FLAG_METHOD) | FLAG_BIT(FLAG_REPS) |
          FLAG_BIT(FLAG_PLUGIN) | FLAG_BIT(FLAG_OUT) | FLAG_BIT(FLAG_OVERWRITE) |
          FLAG_BIT(FLAG_STEP) | FLAG_BIT(FLAG_ARCH) | FLAG_BIT(FLAG_NO_COUNTERS)),
};

enum { USUAL_REPS = 5, USUAL_PIVOTS = 5, PIVOTS_WITH_DELAY = 256, PIVOTS_WITH_FACTORS = 2000 };

typedef struct profile {
    const cli_arguments *given;
    plan plan;
    path_text folder;
    step_list steps, solves;
    int architecture;
    table kernels;
    lp_problem problem;
    limit_cache limits;
    int64_t round;
    bool wants_counters;
} profile;

static int64_t pivots_of(const setting *s)
{
    return s->options.pivot_limit                             ? s->options.pivot_limit
           : s->scheme && s->scheme->factors                  ? PIVOTS_WITH_FACTORS
           : !s->scheme || (s->scheme->flags & BU_USES_DELAY) ? PIVOTS_WITH_DELAY
                                                              : USUAL_PIVOTS;
}

static const char *name_of(const setting *s)
{
    return s->scheme ? s->scheme->name : s->method->name;
}

enum { LONGEST_COMMAND = 16 + MOST_OPTIONS + CLI_MOST_ARGUMENTS };

/* This program again, for one repeat of one setting on one problem. */
static void write_command(const profile *p, const problem_source *source, const setting *s,
                          arena *memory, char *command[LONGEST_COMMAND])
{
    const path_text fixed[] = {own_program(),
                               {"profile"},
                               {"--no-counters"},
                               {"--reps=1"},
                               {"--overwrite"},
                               format_path("--out=%s/profiled", p->folder.text),
                               format_path("--method=%s", s->method->name),
                               format_path("--scheme=%s", s->scheme ? s->scheme->name : "ele-pro")};
    lp_options options = s->options;
    const char *plugin;
    int count = 0;
    options.pivot_limit = pivots_of(s);
    for (; count < COUNT(fixed); count++)
        command[count] = arena_text(memory, fixed[count].text);
    if (source->trace.path) {
        command[count++] = arena_text(memory, format_path("--trace=%s", source->path).text);
    } else {
        command[count++] = arena_text(memory, format_short("--family=%s", source->name).text);
        command[count++] = arena_text(memory, format_short("--m=%ld", (long)source->spec.m).text);
        command[count++] = arena_text(memory, format_short("--n=%ld", (long)source->spec.n).text);
    }
    count += options_as_words(&options, FOR_PROFILE, memory, command + count);
    for (int i = 0; (plugin = cli_nth(p->given, FLAG_PLUGIN, i)); i++)
        command[count++] = arena_text(memory, format_path("--plugin=%s", plugin).text);
    command[count] = NULL;
}

/* Runs the setting under the profiler, which looks at one step. A failure is said once. */
static counters count_step(profile *p, const problem_source *source, const setting *s,
                           const char *step)
{
    counters found = {{NAN, NAN, NAN, NAN}};
    if (!p->wants_counters || s->is_on_host)
        return found;
    const path_text log =
        format_path("%s/%s%s-%ld-%s.log", p->folder.text, name_of(s),
                    s->options.basis.precision ? "-single" : "", (long)source->spec.m, step);
    arena memory = {0};
    char *command[LONGEST_COMMAND];
    write_command(p, source, s, &memory, command);
    bu_error why = {BU_NO_MEMORY, "out of memory"};
    const int architecture = (int)strtol(p->plan.device.kernels + strlen("sm_"), NULL, 10);
    if (memory.failed || measure_counters((counter_request){.command = (const char **)command,
                                                            .step = step,
                                                            .log = log.text,
                                                            .architecture = architecture,
                                                            .precision = precision_named(
                                                                s->options.basis.precision)},
                                          &found, &why) != BU_OK) {
        cli_warn(why.message);
        p->wants_counters = false;
    }
    arena_free(&memory);
    return found;
}

/* For col-split, the most that it takes by default, unless its parameter is set. */
static int64_t shared_entries(const step_kernel *kernel, int64_t m, const setting *s)
{
    double parameters[BU_MOST_PARAMETERS] = {0};
    if (kernel->shares != PART_OF_OMEGA)
        return kernel->shares == OMEGA ? m : 0;
    bu_read_parameters(s->scheme, s->options.basis.parameters, parameters, NULL);
    return min64(m, *parameters > 0 ? (int64_t)*parameters : LONGEST_USUAL_PART);
}

static bu_status describe_kernel(profile *p, int64_t m, const setting *s, const char *step,
                                 const lp_outcome *outcome, bu_error *error)
{
    const step_kernel *kernel = kernel_of_step(name_of(s), step);
    const bu_precision precision = precision_named(s->options.basis.precision);
    const path_text listing = own_data(precision == BU_SINGLE ? "ptxas-single.txt" : "ptxas.txt");
    if (!kernel || (s->scheme && (s->scheme->flags & BU_HOST_ONLY)) ||
        cli_value(p->given, FLAG_NO_COUNTERS) || !file_exists(listing.text))
        return BU_OK;
    kernel_facts facts;
    bu_status status = read_ptxas(listing.text, kernel->kernel, p->architecture, &facts, error);
    if (status != BU_OK)
        return cli_value(p->given, FLAG_ARCH) ? status : BU_OK;
    const int architecture = p->architecture ? p->architecture : facts.built_for;
    const int64_t asked = p->plan.device.traits.launches_kernels ? outcome->stats.block_size
                                                                 : s->options.basis.block_size,
                  block = kernel->block ? kernel->block
                          : asked       ? asked
                                        : MATRIX_BLOCK,
                  dynamic = shared_entries(kernel, m, s) * (int64_t)entry_bytes(precision);
    const double occupancy = theoretical_occupancy(architecture, facts, (int)block, dynamic);
    table *t = &p->kernels;
    table_add(t, "%s%s", name_of(s), precision == BU_SINGLE ? " precision=single" : "");
    table_add(t, "%ld", (long)m);
    table_add_text(t, kernel->kernel);
    table_add(t, "sm_%d", architecture);
    table_add(t, "%ld", (long)block);
    table_add(t, "%d", facts.registers);
    table_add_text(t, format_bytes((double)(facts.shared_bytes + dynamic)).text);
    table_add_text(t, format_bytes(facts.spill_bytes).text);
    table_add(t,
              isnan(occupancy) ? "-"
              : occupancy == 0 ? "cannot launch"
                               : "%.0f%%",
              100 * occupancy);
    return BU_OK;
}

static void fill_measures(double *value, const bu_step_stats *step, const lp_outcome *outcome,
                          limits against, double matrix_bytes)
{
    const double pivots = (double)outcome->stats.updates;
    double total = 0;
    for (int i = 0; i < outcome->step_count; i++)
        total += !outcome->steps[i].solve == !step->solve ? outcome->steps[i].seconds : 0;
    value[STEP_CALLS] = (double)step->calls / pivots;
    value[STEP_SECONDS] = step->seconds / pivots;
    value[STEP_BYTES] = step->bytes / pivots;
    value[STEP_FLOPS] = step->flops / pivots;
    value[STEP_SHARE] = step->seconds / total;
    value[STEP_GB_S] = 1e-9 * step->bytes / step->seconds;
    value[STEP_GFLOPS] = 1e-9 * step->flops / step->seconds;
    value[STEP_OF_COPY] = step->bytes / step->seconds / (2 * matrix_bytes / against.copy_s);
    value[STEP_OF_GEMM] = value[STEP_GFLOPS] / against.gemm_gflops;
}

static short_text step_name(const bu_step_stats *step)
{
    return step->solve ? format_short("%s%s%s", step->solve, *step->name ? ":" : "", step->name)
                       : format_short("%s", step->name);
}

/* What all steps of a run have in common. */
static step_row begin_row(const profile *p, const problem_source *source, const setting *run,
                          int64_t rep)
{
    const result_row planned = plan_row(&p->plan, source, run, rep);
    step_row row = {.m = source->spec.m, .threads = planned.threads, .rep = rep};
    format_into(row.scheme, sizeof row.scheme, "%s%s%s", name_of(run), *run->variant ? " " : "",
                run->variant);
    if (source->trace.path && p->plan.problem_count > 1)
        append_to(row.scheme, sizeof row.scheme, " on %s", source->name);
    format_into(row.device, sizeof row.device, "%s", planned.device);
    return row;
}

static bu_status refuse_step(const char *asked, const lp_outcome *outcome, bu_error *error)
{
    short_text texts[LP_MOST_STEPS];
    const char *names[LP_MOST_STEPS];
    for (int i = 0; i < outcome->step_count; i++) {
        texts[i] = step_name(&outcome->steps[i]);
        names[i] = texts[i].text;
    }
    return choose_name("step", asked, names, outcome->step_count, error) < 0 ? BU_INVALID : BU_OK;
}

static bu_status profile_once(profile *p, const problem_source *source, const setting *s,
                              int64_t rep, bu_error *error)
{
    lp_options options = s->options;
    run_result result;
    const lp_outcome *outcome = &result.outcome;
    options.basis.time_steps = options.basis.time_solves = 1;
    options.pivot_limit = pivots_of(s);
    const core_watch cores = watch_cores();
    bu_status status = method_run(s->method, &p->problem, &source->trace, &options, &result, error);
    const double core_wait = core_wait_since(cores, (int)plan_threads(&p->plan, s));
    if ((status == BU_UNSUPPORTED || status == BU_NO_MEMORY) &&
        p->plan.setting_count * p->plan.problem_count > 1) {
        if (rep == 1)
            cli_say("skipping %s: %s", name_of(s), error->message);
        return BU_OK;
    }
    TRY(status);
    const setting run = plan_as_run(&p->plan, s, outcome);
    const limits against = limits_of(&p->limits, &p->plan, &run, source->spec.m, p->round);
    const char *only = cli_value(p->given, FLAG_STEP);
    step_row row = begin_row(p, source, &run, rep);
    row.value[STEP_CORE_WAIT] = core_wait;
    for (const bu_step_stats *step = outcome->steps; step < outcome->steps + outcome->step_count;
         step++) {
        format_into(row.step, sizeof row.step, "%s", step_name(step).text);
        if (only && strcmp(only, row.step) != 0)
            continue;
        fill_measures(row.value, step, outcome, against,
                      entry_bytes(precision_named(options.basis.precision)) * (double)row.m *
                          (double)row.m);
        const bool has_kernels = rep == 1 && !step->solve;
        const counters counted = has_kernels ? count_step(p, source, &run, step->name)
                                             : (counters){{NAN, NAN, NAN, NAN}};
        memcpy(row.value + STEP_COUNTERS, counted.value, sizeof counted.value);
        TRY(steps_add(step->solve ? &p->solves : &p->steps, &row, error));
        if (has_kernels)
            TRY(describe_kernel(p, row.m, s, step->name, outcome, error));
    }
    const bool last = s == p->plan.settings + p->plan.setting_count - 1;
    return only && last && !p->steps.count && !p->solves.count ? refuse_step(only, outcome, error)
                                                               : BU_OK;
}

static bu_status profile_problem(profile *p, const problem_source *source, bu_error *error)
{
    const plan *all = &p->plan;
    lp_destroy(&p->problem);
    if (!source->trace.path) {
        TRY(source_load(source, &p->problem, error));
        TRY(lp_make_dense(&p->problem, error));
    }
    for (int64_t rep = 1; rep <= (all->reps_given ? all->reps : USUAL_REPS); rep++) {
        p->round++;
        for (const setting *s = all->settings; s < all->settings + all->setting_count; s++) {
            if (cli_interrupted())
                return FAIL(error, BU_FAILED, "interrupted");
            if (!plan_includes(all, source, s))
                continue;
            if (rep == 1 && all->reps > 1 && plan_device(all, s)->traits.is_accelerator)
                sweep_warm_up_gpu(s, &p->problem, &source->trace);
            TRY(profile_once(p, source, s, rep, error));
        }
    }
    return BU_OK;
}

static bu_status read_architecture(profile *p, bu_error *error)
{
    const char *asked = cli_value(p->given, FLAG_ARCH),
               *name = asked ? asked : p->plan.device.kernels;
    int64_t number = 0;
    if (asked && !file_exists(own_data("ptxas.txt").text))
        return FAIL(error, BU_INVALID, "--arch needs a build with the CUDA toolkit");
    if (!(strncmp(name, "sm_", 3) == 0 && parse_integer(name + 3, &number) && number >= 10 &&
          number < 1000) &&
        asked)
        return FAIL(error, BU_INVALID, "--arch must be like sm_86, not '%s'", excerpt(name).text);
    p->architecture = (int)number;
    return BU_OK;
}

static bu_status run_all(profile *p, const bu_registry *registry, notes *machine, bu_error *error)
{
    TRY(plan_make(&p->plan, p->given, registry, error));
    TRY(read_architecture(p, error));
    for (const setting *s = p->plan.settings; s < p->plan.settings + p->plan.setting_count; s++)
        if (s->method == &methods[METHOD_GLPK] ||
            (s->method->replays && cli_value(p->given, FLAG_M) && !p->plan.method_by_problem))
            return FAIL(error, BU_INVALID,
                        "a profile takes any --method but glpk, and replays only a --trace");
    TRY(choose_folder(p->given, &p->folder, error));
    describe_machine(machine, &p->plan.device, p->given);
    p->wants_counters =
        p->plan.device.traits.launches_kernels && !cli_value(p->given, FLAG_NO_COUNTERS);
    /* Under the profiler, a warm-up's small kernels would count as the step's. */
    for (int64_t s = 0; p->plan.reps > 1 && s < p->plan.setting_count; s++)
        sweep_warm_up(&p->plan.settings[s]);
    table_columns(&p->kernels, "<scheme|m|<kernel|<for|block|registers|shared|spills|occupancy");
    const core_watch cores = watch_cores();
    for (int64_t q = 0; q < p->plan.problem_count; q++)
        TRY(profile_problem(p, &p->plan.problems[q], error));
    cli_warn_if_busy(cores, p->plan.device.threads);
    TRY(steps_write(&p->steps, format_path("%s/steps.csv", p->folder.text).text, error));
    TRY(steps_write(&p->solves, format_path("%s/solves.csv", p->folder.text).text, error));
    return notes_write(machine, format_path("%s/machine.txt", p->folder.text).text, error);
}

static bu_status print_tables(profile *p, bu_error *error)
{
    const cli_device *gpu = &p->plan.device, *host = &p->plan.host;
    bool has_gpu = false, has_host = false;
    for (int64_t i = 0; i < p->steps.count; i++)
        *(strstr(p->steps.rows[i].device, "cuda") ? &has_gpu : &has_host) = true;
    if (has_gpu)
        printf("Device: %s, %s, %s\n", p->plan.devices.label, gpu->hardware, gpu->kernels);
    if (has_host || !has_gpu)
        printf("Device: %s, %s, %s\n", host->name, host->hardware, host->kernels);
    table tables[] = {cli_value(p->given, FLAG_STEP) ? (table){0}
                                                     : parts_table(&p->steps, &p->solves),
                      solve_steps_table(&p->solves), steps_table(&p->steps)};
    bu_status status = BU_OK;
    for (int i = 0; i < COUNT(tables); i++) {
        if (status == BU_OK && tables[i].fields > tables[i].columns) {
            putchar('\n');
            status = table_print(&tables[i], stdout, AS_PLAIN, error);
        }
        table_free(&tables[i]);
    }
    if (status == BU_OK && p->kernels.fields > p->kernels.columns) {
        puts(
            "\nOur GPU kernels, from the compiler and not measured; the occupancy is theoretical:");
        status = table_print(&p->kernels, stdout, AS_PLAIN, error);
    }
    fflush(stdout);
    cli_warn_of_slow_blas(&p->plan.host);
    cli_say("the results are in %s/steps.csv, and in solves.csv beside it", p->folder.text);
    return status;
}

bu_status profile_run(const cli_arguments *given, const bu_registry *registry, bool show,
                      bu_error *error)
{
    profile p = {.given = given};
    notes machine = {0};
    bu_status status = run_all(&p, registry, &machine, error);
    if (status == BU_OK && show)
        status = print_tables(&p, error);
    limit_cache_free(&p.limits);
    notes_free(&machine);
    table_free(&p.kernels);
    lp_destroy(&p.problem);
    free(p.steps.rows);
    free(p.solves.rows);
    plan_free(&p.plan);
    return status;
}

bu_status run_profile(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    return profile_run(given, registry, true, error);
}
