/* bu-solve */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "cli/device.h"
#include "lp/mps.h"
#include "lp/mps_basis.h"
#include "solve/methods.h"
#include "solve/program/ranks.h"
#include "solve/program/solution.h"
#include "solve/revised/revised.h"

enum { METHOD, SCHEME, TIME_LIMIT, SOLUTION, READ_BASIS, WRITE_BASIS, CHECK_ONLY, PLUGIN, FLAGS };

static const cli_flag flags[FLAGS] = {
    [METHOD] = {.name = "--method",
                .value = "NAME",
                .help = "auto (default), which goes by shape and density; revised; tableau; "
                        "barrier, with a crossover to a vertex; or sifting"},
    [SCHEME] = {.name = "--scheme",
                .value = "NAME",
                .help = "the revised method's basis update (default " REVISED_SCHEME
                        "); see bu-bench --list"},
    [TIME_LIMIT] = {.name = "--time-limit", .value = "S", .help = "stop after S seconds"},
    [SOLUTION] = {.name = "--solution",
                  .value = "FILE",
                  .help = "write the values, duals and reduced costs, or the ray, by name as CSV"},
    [READ_BASIS] = {.name = "--read-basis",
                    .value = "FILE",
                    .help = "start the simplex from a basis in the MPS format"},
    [WRITE_BASIS] = {.name = "--write-basis",
                     .value = "FILE",
                     .help = "write the last basis in that format, also after a limit"},
    [CHECK_ONLY] = {.name = "--check", .value = NULL, .help = "only read the file"},
    [PLUGIN] = CLI_PLUGIN_FLAG,
};

static const cli_command command = {
    .name = "bu-solve",
    .purpose = "solve a linear program, and prove the answer",
    .usage = "FILE [FLAG]...",
    .about = "FILE is MPS, fixed or free, and may be gzipped; - is standard input. The result is "
             "printed as 'key: value' lines. "
             "'optimal', 'infeasible' and 'unbounded' have each passed an independent check on the "
             "original data. 'proof: strict' means that every sum is right to 1e-14 of its terms, "
             "and 'proof: tolerance' that one is off by up to 1e-8 of them. "
             "The exit code is 0 for those and for a limit, 2 for bad input, and 1 for any other "
             "failure.",
    .examples = "bu-solve model.mps --solution answer.csv\nbu-solve model.mps.gz --scheme ele-pro "
                "--pricing devex\nmpirun -np 2 bu-solve --method tableau model.mps",
    .flags = flags,
    .flag_count = FLAGS,
    .options = FOR_SOLVE,
    .operands = 1,
    .operand_names = "an MPS file",
};

typedef struct job {
    const cli_arguments *given;
    lp_options options;
    solve_method method;
    bool is_device_auto, opens_device_late;
    cli_device device;
    cli_device_names devices;
    lp_problem problem;
    output solution, basis;
} job;

static const char *watch(void *user, const lp_progress *now)
{
    (void)user;
    if (isatty(STDERR_FILENO))
        fprintf(stderr, "\r%s: %s %ld, objective %.8g, %s\033[K", now->phase,
                now->barrier_steps ? "step" : "pivot",
                (long)(now->barrier_steps ? now->barrier_steps : now->iterations), now->objective,
                format_seconds(now->seconds).text);
    return cli_interrupted() ? "interrupted" : NULL;
}

static bu_status read_flags(job *j, bu_registry *registry, bu_error *error)
{
    const cli_arguments *given = j->given;
    lp_options *o = &j->options;
    int method = SOLVE_AUTO;
    *o = (lp_options){
        .basis = {.scheme = cli_value(given, SCHEME), .registry = registry, .untimed = true},
        .watch = watch,
        .comm = ranks_count() > 1 ? ranks_communicator() : NULL};
    TRY(cli_load_plugins(given, PLUGIN, registry, error));
    TRY(cli_choice(given, METHOD, solve_method_names, SOLVE_METHODS, &method, error));
    TRY(options_read(given, NULL, o, error));
    TRY(cli_positive(given, TIME_LIMIT, &o->time_limit, error));
    if (o->basis.scheme && !bu_registry_find(registry, o->basis.scheme, error))
        return BU_INVALID;
    j->method = (solve_method)method;
    bu_options for_now = o->basis; /* "auto" waits for the problem's size */
    j->is_device_auto = !for_now.device || strcmp(for_now.device, "auto") == 0;
    j->opens_device_late =
        for_now.scheme &&
        (bu_registry_find(registry, for_now.scheme, NULL)->flags & BU_OPENS_DEVICE_LATE);
    for_now.device = j->is_device_auto || j->opens_device_late ? "cpu" : for_now.device;
    TRY(cli_choose_devices(&for_now, &j->device, &j->devices, error));
    options_warn_unheeded(given, j->devices.has_cpu_and_gpu ? ~0U : ~(unsigned)HAS_CPU_AND_GPU);
    return BU_OK;
}

/* Before the solve, so that a path that cannot be written costs no time. */
static bu_status open_output(const job *j, int flag, output *out, bu_error *error)
{
    const char *path = cli_value(j->given, flag);
    if (path && is_same_file(path, cli_nth(j->given, CLI_OPERAND, 0)))
        return FAIL(error, BU_INVALID, "%s %s would overwrite the problem", flags[flag].name, path);
    return path ? output_open(out, path, error) : BU_OK;
}

static bu_status open_outputs(job *j, bu_error *error)
{
    const char *solution = cli_value(j->given, SOLUTION), *basis = cli_value(j->given, WRITE_BASIS);
    if (solution && basis && (strcmp(solution, basis) == 0 || is_same_file(solution, basis)))
        return FAIL(error, BU_INVALID, "--solution and --write-basis both name %s", basis);
    TRY(open_output(j, SOLUTION, &j->solution, error));
    return open_output(j, WRITE_BASIS, &j->basis, error);
}

static bu_status read_basis(job *j, bu_error *error)
{
    const char *path = cli_value(j->given, READ_BASIS);
    lp_problem *p = &j->problem;
    if (!path)
        return BU_OK;
    if (j->method != SOLVE_AUTO && !is_simplex(j->method))
        return FAIL(error, BU_INVALID, "the %s method starts afresh, so it takes no --read-basis",
                    solve_method_names[j->method]);
    lp_standing *start = ARENA_NEW(&p->memory, lp_standing, p->n + p->m);
    j->options.start = start;
    return start ? mps_read_basis(path, p, start, error) : OUT_OF_MEMORY(error);
}

static bu_status write_basis(job *j, const lp_outcome *outcome, lp_answer answer, bu_error *error)
{
    if (!j->basis.file)
        return BU_OK;
    if (!outcome->has_basis) {
        cli_warn("the solve has stopped before it had a basis, so none is written");
        return BU_OK;
    }
    mps_write_basis(j->basis.file, &j->problem, answer.standing);
    return output_commit(&j->basis, error);
}

static void print_number(const char *key, int digits, double value)
{
    if (!isnan(value))
        printf("%s: %.*g\n", key, digits, value + 0.0);
}

static void print_outcome(const job *j, const lp_outcome *o, const char *why)
{
    const lp_proof *proof = &o->proof;
    printf("method: %s (%s)\n", solve_method_names[j->method], why);
    if (j->method == SOLVE_REVISED)
        printf("scheme: %s\n", j->options.basis.scheme ? j->options.basis.scheme : REVISED_SCHEME);
    const cli_device *used = cli_device_used(&j->options.basis, &j->device);
    printf("device: %s\nthreads: %d\n",
           used == &j->device ? j->devices.label : cli_device_label(used), j->device.host_threads);
    if (j->options.comm && j->method == SOLVE_TABLEAU)
        printf("ranks: %d\n", ranks_count());
    print_number("gpu_share", 4, o->gpu_share);
    printf("status: %s\n", lp_verdict_names[o->verdict]);
    if (*o->reason)
        printf("reason: %s\n", o->reason);
    print_number("objective", 12, o->objective);
    printf("iterations: %ld\nreinversions: %ld\n", (long)o->iterations, (long)o->stats.loads);
    if (o->barrier_steps)
        printf("barrier_steps: %ld\n", (long)o->barrier_steps);
    if (o->extended_pivots)
        printf("extended_pivots: %ld\n", (long)o->extended_pivots);
    if (proof->grade)
        printf("proof: %s\n", lp_grade_names[proof->grade]);
    print_number("primal_error", 2, proof->primal);
    print_number("dual_error", 2, proof->dual);
    print_number("gap", 2, proof->gap);
    print_number("ray_error", 2, proof->ray_error);
    print_number("ray_margin", 2, proof->ray_margin);
    print_number("solve_s", 4, j->device.is_emulated ? NAN : o->solve_s);
}

/* The revised method keeps a sparse A on the host, and leaves the device to its scheme. */
static bu_status choose_device(job *j, lp_options *options, bu_error *error)
{
    bu_options *basis = &options->basis;
    const bool may_take_gpu = (j->is_device_auto || j->opens_device_late) &&
                              !is_too_small_for_gpu(&j->problem, options, j->method);
    if (may_take_gpu && j->method == SOLVE_REVISED) {
        const char *scheme = basis->scheme ? basis->scheme : REVISED_SCHEME;
        if (!(basis->device_cache = j->options.basis.device_cache = bu_device_cache_create()))
            return OUT_OF_MEMORY(error);
        return cli_choose_device_for(bu_registry_find(basis->registry, scheme, NULL), basis,
                                     &j->device, error);
    }
    if (may_take_gpu)
        TRY(cli_choose_devices(basis, &j->device, &j->devices, error));
    basis->device = j->devices.to_open;
    return BU_OK;
}

static bu_status solve(job *j, bu_error *error)
{
    lp_problem *p = &j->problem;
    const lp_answer answer = lp_answer_create(p, &p->memory);
    if (p->memory.failed)
        return OUT_OF_MEMORY(error);
    lp_options options = j->options;
    lp_outcome outcome;
    short_text why;
    options.answer = &answer;
    TRY(choose_method(p, &options, &j->method, &why, error));
    j->options.basis.scheme = options.basis.scheme;
    TRY(choose_device(j, &options, error));
    if (j->method != SOLVE_TABLEAU)
        ranks_warn_unused(solve_method_names[j->method]);
    cli_catch_interrupts();
    TRY(open_outputs(j, error));
    const core_watch cores = watch_cores();
    const bu_status status = j->method == SOLVE_TABLEAU
                                 ? ranks_solve_tableau(p, &options, &outcome, error)
                                 : solve_by(&j->method, p, &options, &outcome, error);
    if (isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
    TRY(status);
    cli_warn_if_busy(cores, j->device.threads);
    print_outcome(j, &outcome, why.text);
    if (outcome.proof.grade == LP_WITHIN_TOLERANCE) {
        bu_error warning;
        set_error(&warning, BU_OK, "optimal only within tolerance: %s", outcome.reason);
        cli_warn(warning.message);
    }
    TRY(write_basis(j, &outcome, answer, error));
    if (outcome.verdict == LP_FAILED || (outcome.verdict == LP_STOPPED_EARLY && cli_interrupted()))
        return FAIL(error, BU_FAILED, "%s", outcome.reason);
    if (!j->solution.file)
        return BU_OK;
    TRY(solution_write(j->solution.file, p, &outcome, answer, error));
    return output_commit(&j->solution, error);
}

static bu_status read_and_solve(job *j, bu_registry *registry, bu_error *error)
{
    TRY(read_flags(j, registry, error));
    const double start = now_seconds();
    TRY(mps_read(cli_nth(j->given, CLI_OPERAND, 0), &(mps_options){.warn = cli_warn}, &j->problem,
                 error));
    printf("rows: %ld\ncolumns: %ld\n", (long)j->problem.m, (long)j->problem.n);
    print_number("read_s", 4, now_seconds() - start);
    TRY(read_basis(j, error));
    return cli_value(j->given, CHECK_ONLY) ? BU_OK : solve(j, error);
}

static bu_status run_job(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    job j = {.given = given};
    const bu_status status = read_and_solve(&j, registry, error);
    output_abandon(&j.solution);
    output_abandon(&j.basis);
    bu_device_cache_destroy(j.options.basis.device_cache);
    lp_destroy(&j.problem);
    return status;
}

static bu_status run(const cli_arguments *given, bu_error *error)
{
    return cli_with_registry(given, run_job, error);
}

static int program(int argc, char **argv)
{
    return cli_main(&command, argc, argv, run);
}

int main(int argc, char **argv)
{
    return ranks_main(argc, argv, program);
}
