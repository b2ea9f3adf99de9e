/* bu-solve */
#include <math.h>
#include <unistd.h>

#include "base/files.h"
#include "cli/device.h"
#include "lp/files.h"
#include "lp/mps_basis.h"
#include "solve/program/flags.h"
#include "solve/program/ranks.h"
#include "solve/program/reports.h"
#include "solve/program/solution.h"

typedef struct job {
    const cli_arguments *given;
    solve_request request;
    solve_plan plan;
    cli_device device;
    cli_device_names devices;
    lp_problem problem;
    double tolerance;
    bool is_analysing; /* whose many solves show no progress */
    output solution, basis, ranges, iis;
} job;

static const char *watch(void *user, const lp_progress *now)
{
    const job *j = user;
    if (isatty(STDERR_FILENO) && !j->request.log.write && !j->is_analysing)
        fprintf(stderr, "\r%s: %s %ld, objective %.8g, %s\033[K", now->phase,
                now->barrier_steps ? "step" : "pivot",
                (long)(now->barrier_steps ? now->barrier_steps : now->iterations), now->objective,
                format_seconds(now->seconds).text);
    return cli_interrupted() ? "interrupted" : NULL;
}

static void write_log(const char *line, void *user)
{
    (void)user;
    cli_say("%s", line);
}

static bu_status read_heuristics(job *j, bu_error *error)
{
    arena memory = {0};
    cli_words names = {0};
    bu_status status = cli_split(j->given, WITHOUT, &memory, &names, error);
    for (int i = 0; status == BU_OK && i < names.count; i++) {
        const int found =
            choose_name("heuristic", names.words[i], heuristic_names, HEURISTICS, error);
        status = found < 0 ? BU_INVALID : BU_OK;
        j->request.heuristics_off |= found < 0 ? 0 : 1U << found;
    }
    arena_free(&memory);
    return status;
}

static bu_status read_tolerance(job *j, bu_error *error)
{
    const char *text = cli_value(j->given, TOLERANCE);
    j->tolerance = LP_DEFAULT_TOLERANCE;
    if (text && !parse_double(text, &j->tolerance))
        return FAIL(error, BU_INVALID, "--tolerance needs a number, not '%s'", excerpt(text).text);
    return lp_check_tolerance("--tolerance", j->tolerance, error);
}

static bu_status read_presolve(job *j, bu_error *error)
{
    static const char *const settings[] = {"off", "on"};
    int is_on = true;
    TRY(cli_choice(j->given, PRESOLVE, settings, COUNT(settings), &is_on, error));
    j->request.may_presolve = is_on;
    return BU_OK;
}

static bu_status read_flags(job *j, bu_registry *registry, bu_error *error)
{
    const cli_arguments *given = j->given;
    lp_options *o = &j->request.options;
    int method = SOLVE_AUTO;
    j->request = (solve_request){.problem = &j->problem,
                                 .options = {.basis = {.scheme = cli_value(given, SCHEME),
                                                       .registry = registry,
                                                       .untimed = true},
                                             .watch = watch,
                                             .user = j},
                                 .log.write = cli_value(given, LOG) ? write_log : NULL,
                                 .ranks = ranks_count() > 1 ? ranks_communicator() : NULL};
    TRY(cli_load_plugins(given, PLUGIN, registry, error));
    TRY(cli_choice(given, METHOD, solve_method_names, SOLVE_METHODS, &method, error));
    TRY(options_read(given, NULL, o, error));
    TRY(cli_positive(given, TIME_LIMIT, &o->time_limit, error));
    TRY(read_heuristics(j, error));
    TRY(read_tolerance(j, error));
    TRY(read_presolve(j, error));
    TRY(lp_require_double(o, "bu-solve", error));
    TRY(cli_check_scheme_runs(&o->basis, error));
    j->request.method = (solve_method)method;
    return bu_device_find(o->basis.device, error);
}

/* Before the solve, so that a path that cannot be written costs no time. */
static bu_status open_output(const job *j, int flag, output *out, bu_error *error)
{
    const char *path = cli_value(j->given, flag);
    return path ? output_open(out, path, error) : BU_OK;
}

static bu_status open_outputs(job *j, bu_error *error)
{
    TRY(open_output(j, SOLUTION, &j->solution, error));
    TRY(open_output(j, WRITE_BASIS, &j->basis, error));
    TRY(open_output(j, RANGES, &j->ranges, error));
    return open_output(j, IIS, &j->iis, error);
}

static bu_status read_basis(job *j, bu_error *error)
{
    const char *path = cli_value(j->given, READ_BASIS);
    lp_problem *p = &j->problem;
    if (!path)
        return BU_OK;
    if (j->request.method == SOLVE_BARRIER || j->request.method == SOLVE_SIFTING)
        return FAIL(error, BU_INVALID, "the %s method starts afresh, so it takes no --read-basis",
                    solve_method_names[j->request.method]);
    lp_basis_status *start = ARENA_NEW(&p->memory, lp_basis_status, p->n + p->m);
    j->request.start = start;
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
    mps_write_basis(j->basis.file, &j->problem, answer.basis_status);
    return output_commit(&j->basis, error);
}

static void print_number(const char *key, int digits, double value)
{
    if (!isnan(value))
        printf("%s: %.*g\n", key, digits, value + 0.0);
}

static void print_outcome(const job *j, const solve_result *result)
{
    const lp_outcome *o = &result->outcome;
    const lp_proof *proof = &o->proof;
    const bu_options *options = &j->plan.options.basis;
    printf("method: %s (%s)\n", solve_method_names[result->method], result->reason.text);
    if (options->scheme && (result->method == SOLVE_REVISED || cli_value(j->given, SCHEME)))
        printf("scheme: %s\n", options->scheme);
    printf("device: %s\nthreads: %d\n", j->devices.label, j->device.host_threads);
    if (j->request.ranks && result->method == SOLVE_TABLEAU)
        printf("ranks: %d\n", ranks_count());
    print_number("gpu_share", 4, o->stats.gpu_share);
    printf("status: %s\n", lp_verdict_names[o->verdict]);
    if (*o->reason)
        printf("reason: %s\n", o->reason);
    print_number("objective", 12, o->objective);
    printf("iterations: %ld\nreinversions: %ld\n", (long)o->iterations, (long)o->stats.loads);
    if (o->barrier_steps)
        printf("barrier_steps: %ld\n", (long)o->barrier_steps);
    if (o->extended_pivots)
        printf("extended_pivots: %ld\n", (long)o->extended_pivots);
    printf("proof: %s\n", lp_grade_names[proof->grade]);
    print_number("primal_error", 2, proof->primal);
    print_number("dual_error", 2, proof->dual);
    print_number("gap", 2, proof->gap);
    print_number("ray_error", 2, proof->ray_error);
    print_number("ray_margin", 2, proof->ray_margin);
    print_number("solve_s", 4, j->device.is_emulated ? NAN : o->solve_s);
}

/* Bounds that cross have a reason and leave no doubt: their margin is 1. */
static void warn_of_doubts(const lp_outcome *o)
{
    if (o->proof.grade == LP_WITHIN_TOLERANCE)
        cli_say("warning: %s only within tolerance: %s", lp_verdict_names[o->verdict], o->reason);
    else if (o->proof.grade == LP_STRICTLY && *o->reason && !(o->proof.ray_margin >= 1))
        cli_warn(o->reason);
}

/* Opens the plan's devices, to say which they are. The revised method's scheme may never need its
 * GPU, so that is left to the solve, and a cache tells afterwards. */
static bu_status choose_device(job *j, bu_error *error)
{
    bu_options *options = &j->plan.options.basis;
    const bool has_scheme = j->plan.method == SOLVE_REVISED;
    if (has_scheme && !(options->device_cache = bu_device_cache_create()))
        return OUT_OF_MEMORY(error);
    TRY(cli_choose_device_for(
        has_scheme ? bu_registry_find(options->registry, options->scheme, NULL) : NULL, options,
        &j->device, &j->devices, error));
    options_warn_unheeded(j->given, j->devices.has_cpu_and_gpu ? ~0U : ~(unsigned)HAS_CPU_AND_GPU);
    return BU_OK;
}

static bu_status analyse(job *j, lp_verdict verdict, bu_error *error)
{
    j->is_analysing = true;
    fflush(stdout);
    if (j->ranges.file)
        TRY(report_ranges(&j->ranges, &j->request, verdict, error));
    return j->iis.file ? report_iis(&j->iis, &j->request, verdict, error) : BU_OK;
}

static bu_status solve(job *j, bu_error *error)
{
    lp_problem *p = &j->problem;
    names_drop_index(&p->row_names);
    names_drop_index(&p->column_names);
    const lp_answer answer = j->request.answer = lp_answer_create(p, &p->memory);
    if (p->memory.failed)
        return OUT_OF_MEMORY(error);
    TRY(make_plan(&j->request, &j->plan, error));
    TRY(choose_device(j, error));
    if (j->plan.method != SOLVE_TABLEAU)
        ranks_warn_unused(solve_method_names[j->plan.method]);
    cli_catch_interrupts();
    TRY(open_outputs(j, error));
    const core_watch cores = watch_cores();
    solve_result result;
    const bu_status status = ranks_solve_by_plan(&j->request, &j->plan, &result, error);
    if (isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
    TRY(status);
    const lp_outcome outcome = result.outcome;
    cli_warn_if_busy(cores, j->device.threads);
    cli_note_late_device(&j->plan.options.basis, &j->device, &j->devices);
    print_outcome(j, &result);
    warn_of_doubts(&outcome);
    TRY(write_basis(j, &outcome, answer, error));
    if (outcome.verdict == LP_STOPPED_EARLY && cli_interrupted())
        return FAIL(error, BU_FAILED, "%s", outcome.reason);
    if (j->solution.file) {
        TRY(solution_write(j->solution.file, p, &outcome, answer, error));
        TRY(output_commit(&j->solution, error));
    }
    TRY(analyse(j, outcome.verdict, error));
    return outcome.verdict == LP_FAILED ? FAIL(error, BU_FAILED, "%s", outcome.reason) : BU_OK;
}

static bu_status read_and_solve(job *j, bu_registry *registry, bu_error *error)
{
    TRY(read_flags(j, registry, error));
    TRY(check_output_paths(j->given, error));
    const double start = now_seconds();
    TRY(lp_read(cli_nth(j->given, CLI_OPERAND, 0), &(mps_options){.warn = cli_warn}, &j->problem,
                error));
    j->problem.tolerance = j->tolerance;
    printf("rows: %ld\ncolumns: %ld\n", (long)j->problem.m, (long)j->problem.n);
    print_number("read_s", 4, now_seconds() - start);
    TRY(read_basis(j, error));
    if (cli_value(j->given, WRITE_MODEL))
        TRY(lp_write(cli_value(j->given, WRITE_MODEL), &j->problem, error));
    return cli_value(j->given, CHECK_ONLY) ? BU_OK : solve(j, error);
}

static bu_status run_job(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    job j = {.given = given};
    const bu_status status = read_and_solve(&j, registry, error);
    output_abandon(&j.solution);
    output_abandon(&j.basis);
    output_abandon(&j.ranges);
    output_abandon(&j.iis);
    bu_device_cache_destroy(j.plan.options.basis.device_cache);
    lp_destroy(&j.problem);
    return status;
}

static bu_status run(const cli_arguments *given, bu_error *error)
{
    return cli_with_registry(given, run_job, error);
}

static int program(int argc, char **argv)
{
    return cli_main(&solve_command, argc, argv, run);
}

int main(int argc, char **argv)
{
    return ranks_main(argc, argv, program);
}
