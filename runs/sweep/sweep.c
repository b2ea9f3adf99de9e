#include "runs/sweep/sweep.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "plots/baseline.h"
#include "plots/summary.h"
#include "rsm/minimal.h"
#include "runs/sweep/limits.h"
#include "runs/sweep/measures.h"
#include "runs/sweep/progress.h"
#include "runs/sweep/store.h"
#include "solve/program/ranks.h"

/* The default time limit. A scheme may spend GRACE seconds on updates, and COPIES_A_PIVOT copies
 * more for each pivot: the O(m^2) schemes never reach that, and the O(m^3) ones soon do. Any run
 * ends after LEAST_LIMIT, or the time of COPIES_A_ROW m copies if that is longer. */
static const double GRACE = 10, COPIES_A_PIVOT = 10, LEAST_LIMIT = 600, COPIES_A_ROW = 10;

/* The tableau method computes the entries of a larger generated A whenever it needs them. */
static const double LARGEST_STORED = 256e6;

enum { WARM_UP_ORDER = 200, WARM_UP_PIVOTS = 4, PIVOTS_TO_A_FOLD = 256 };

typedef struct sweep {
    plan plan;
    store store;
    progress progress;
    name_set finished; /* a key for each run that has its row, and for each cell not to repeat */
    int64_t failures, inaccurate, not_optimal, on_busy_cores;
    lp_problem problem;
    bool loaded, made_dense;
    trace_facts recorded; /* of the problem, for replays; in the file `scratch` */
    path_text scratch;
    limit_cache limits;
    int64_t round; /* of repeats, counted over all problems */
    double current_copy_s;
} sweep;

/* Repeat 0 stands for all of the cell's later repeats. */
static bu_status note_finished(sweep *w, const result_row *row, bu_error *error)
{
    bool enough = !w->plan.reps_given &&
                  (row->value[SOLVE_S] > LONG_RUN_SECONDS || row->status == LP_STOPPED_EARLY);
    w->inaccurate += row_is_inaccurate(row);
    w->not_optimal += row->status == LP_NOT_OPTIMAL;
    w->failures += row->status == LP_FAILED && !row_is_inaccurate(row);
    return names_add(&w->finished, run_key(row, enough ? 0 : row->rep).text) < 0
               ? OUT_OF_MEMORY(error)
               : BU_OK;
}

static bool has_run(const sweep *w, const problem_source *problem, const setting *s, int64_t rep)
{
    const result_row row = plan_row(&w->plan, problem, s, rep);
    return names_find(&w->finished, run_key(&row, rep).text) >= 0 ||
           names_find(&w->finished, run_key(&row, 0).text) >= 0;
}

static bool is_due(const sweep *w, const problem_source *problem, const setting *s, int64_t rep)
{
    const setting without_launches = plan_as_run(&w->plan, s, &(lp_outcome){0});
    return plan_includes(&w->plan, problem, s) && !has_run(w, problem, s, rep) &&
           !has_run(w, problem, &without_launches, rep);
}

static const char *watch(void *user, const lp_progress *now)
{
    sweep *w = user;
    progress_show(&w->progress, now);
    if (cli_interrupted())
        return "interrupted";
    if (w->plan.time_limit == 0 &&
        now->update_s > GRACE + COPIES_A_PIVOT * w->current_copy_s * (double)now->iterations)
        return "stopped early by the default time limit, as an update costs many copies; "
               "--time-limit lifts it";
    return NULL;
}

void sweep_warm_up(const setting *s)
{
    lp_problem small;
    lp_outcome outcome;
    lp_options options = s->options;
    const method *by = method_for_probes(s->method, &s->options.basis);
    options.pivot_limit = WARM_UP_PIVOTS;
    options.basis.record = NULL;
    if (gen_problem(
            (gen_spec){.family = GEN_SIGNED, .m = WARM_UP_ORDER, .n = WARM_UP_ORDER, .seed = 0},
            &small, NULL) == BU_OK &&
        lp_make_dense(&small, NULL) == BU_OK)
        by->solve(&small, &options, &outcome, &(bu_error){0});
    lp_destroy(&small);
}

void sweep_warm_up_gpu(const setting *s, const lp_problem *problem, const trace_facts *trace)
{
    run_result result;
    lp_options options = s->options;
    const bool folds = !s->scheme || (s->scheme->flags & BU_USES_DELAY);
    lp_limit_pivots(&options, folds ? max64(options.basis.delay, PIVOTS_TO_A_FOLD) + 1 : 1);
    method_run(s->method, problem, trace, &options, &result, &(bu_error){0});
}

static bool wants_dense(const problem_source *problem, const setting *s)
{
    if (problem->path || source_is_sparse_family(problem))
        return s->method->needs_dense;
    return s->method->has_scheme ||
           (!ranks_communicator() &&
            lp_dense_bytes(problem->spec.m, problem->spec.n) <= LARGEST_STORED);
}

static void forget_recording(sweep *w)
{
    if (w->recorded.path)
        unlink(w->recorded.path);
    w->recorded.path = NULL;
}

static const char *watch_recording(void *user, const lp_progress *now)
{
    progress_show(&((sweep *)user)->progress, now);
    return cli_interrupted() ? "interrupted" : NULL;
}

/* As many pivots as any replay is to take. A short time limit is meant for the replays: it would
 * make the trace depend on the machine. */
static bu_status hold_trace(sweep *w, const problem_source *problem, bu_error *error)
{
    lp_options like = {
        .time_limit = fmax(w->plan.time_limit, LEAST_LIMIT), .watch = watch_recording, .user = w};
    if (problem->trace.path || w->recorded.path)
        return BU_OK;
    for (const setting *s = w->plan.settings; s < w->plan.settings + w->plan.setting_count; s++)
        if (s->options.pivot_limit)
            like.pivot_limit =
                max64(like.pivot_limit,
                      min64(s->options.pivot_limit, INT64_MAX - s->options.skip) + s->options.skip);
    w->scratch = format_path("%s/replayed.trace", w->store.folder.text);
    unlink(w->scratch.text);
    return source_record(problem, &like, w->scratch.text, &w->recorded, error);
}

/* The form of A changes pivots and times, so a setting gets the one that it would get alone. */
static bu_status hold_problem(sweep *w, const problem_source *problem, const setting *s,
                              bu_error *error)
{
    if (s->method->replays)
        return hold_trace(w, problem, error);
    const bool dense = wants_dense(problem, s);
    if (!w->loaded || (w->made_dense && !dense)) {
        lp_destroy(&w->problem);
        w->loaded = w->made_dense = false;
        TRY(source_load(problem, &w->problem, error));
        w->loaded = true;
    }
    if (s->method->needs_dense)
        TRY(minimal_accepts(&w->problem, error));
    w->made_dense |= dense && !w->problem.dense;
    return dense ? lp_make_dense(&w->problem, error) : BU_OK;
}

static const trace_facts *trace_of(const sweep *w, const problem_source *problem)
{
    return problem->trace.path ? &problem->trace : &w->recorded;
}

/* Once for each cell. Its mark among the finished runs is that of a repeat -1. */
static void warm_up_cell(sweep *w, const problem_source *problem, const setting *s,
                         const result_row *row)
{
    const cli_device *device = plan_device(&w->plan, s);
    const int64_t known = w->finished.count;
    if (device->traits.is_accelerator && !device->is_emulated && !s->options.basis.record &&
        names_add(&w->finished, run_key(row, -1).text) == known)
        sweep_warm_up_gpu(s, &w->problem, trace_of(w, problem));
}

static bu_status solve(sweep *w, const problem_source *problem, const setting *s,
                       run_result *result, bu_error *error)
{
    lp_options options = s->options;
    options.watch = watch;
    options.user = w;
    options.time_limit =
        w->plan.time_limit > 0
            ? w->plan.time_limit
            : fmax(LEAST_LIMIT, COPIES_A_ROW * (double)problem->spec.m * w->current_copy_s);
    return method_run(s->method, &w->problem, trace_of(w, problem), &options, result, error);
}

static result_row begin_row(sweep *w, const problem_source *problem, const setting *s, int64_t rep)
{
    result_row row = plan_row(&w->plan, problem, s, rep);
    const limits against = limits_of(&w->limits, &w->plan, s, problem->spec.m, w->round);
    row.value[COPY_S] = w->current_copy_s = against.copy_s;
    row.value[GEMM_GFLOPS] = against.gemm_gflops;
    return row;
}

static bu_status run_one(sweep *w, const problem_source *problem, const setting *s, int64_t rep,
                         bu_error *error)
{
    result_row row = begin_row(w, problem, s, rep);
    const bool replays = s->method->replays;
    run_result result;
    row_texts texts;
    bu_error why;
    bu_status status = hold_problem(w, problem, s, &why);
    if (status == BU_OK)
        warm_up_cell(w, problem, s, &row);
    const core_watch cores = watch_cores();
    if (status == BU_OK)
        status = solve(w, problem, s, &result, &why);
    if (status == BU_OK) {
        if (cli_interrupted() && (result.outcome.verdict == LP_STOPPED_EARLY || replays))
            return BU_OK;
        const double core_wait = core_wait_since(cores, (int)row.threads);
        const setting run = plan_as_run(&w->plan, s, &result.outcome);
        row = begin_row(w, problem, &run, rep);
        row.variant = s->variant;
        row_take_counts(&row, &result, replays, &texts);
        if (!plan_device(&w->plan, &run)->is_emulated && !s->options.basis.record)
            row_take_times(&row, &result, replays);
        row.value[CORE_WAIT] = core_wait;
        w->on_busy_cores += row_was_on_busy_cores(&row);
    } else if (status == BU_INVALID && s->options.basis.record) {
        return FAIL(error, status, "%s", why.message);
    } else {
        row.status = status == BU_NO_MEMORY || status == BU_UNSUPPORTED ? LP_SKIPPED : LP_FAILED;
        row.reason = why.message;
    }
    TRY(store_add(&w->store, &row, error));
    progress_end_run(&w->progress, &row);
    return note_finished(w, &row, error);
}

/* The yardsticks come first, while no problem is held, so that they add nothing to the peak. */
static void measure_limits(sweep *w, const problem_source *problem, int64_t rep)
{
    const plan *p = &w->plan;
    w->round++;
    if (!problem->path)
        w->loaded = false;
    if (!w->loaded)
        lp_destroy(&w->problem);
    for (const setting *s = p->settings; s < p->settings + p->setting_count; s++)
        if (is_due(w, problem, s, rep))
            limits_of(&w->limits, p, s, problem->spec.m, w->round);
}

/* The repeats are interleaved, so that a slow spell of the machine falls on all settings alike. */
static bu_status run_all(sweep *w, bu_error *error)
{
    const plan *p = &w->plan;
    for (int64_t i = 0; i < w->store.earlier.count; i++)
        TRY(note_finished(w, &w->store.earlier.rows[i], error));
    for (const setting *s = p->settings; s < p->settings + p->setting_count; s++)
        if (!plan_device(p, s)->is_emulated)
            sweep_warm_up(s);
    for (int64_t q = 0; q < p->problem_count && !cli_interrupted(); q++) {
        const problem_source *problem = &p->problems[q];
        w->loaded = false;
        forget_recording(w);
        for (int64_t rep = 1; rep <= p->reps && !cli_interrupted(); rep++) {
            measure_limits(w, problem, rep);
            for (int64_t s = 0; s < p->setting_count && !cli_interrupted(); s++) {
                if (!is_due(w, problem, &p->settings[s], rep)) {
                    w->progress.total--;
                    continue;
                }
                progress_begin_run(&w->progress, q, rep, s);
                TRY(run_one(w, problem, &p->settings[s], rep, error));
            }
        }
    }
    return BU_OK;
}

void announce_report(const report *r)
{
    if (r->lacks_gnuplot)
        cli_say("gnuplot is not installed, so no figure is drawn. Install it, then run: bu-bench "
                "plot %s",
                r->folder);
    cli_say("the report is %s/report.html", r->folder);
}

/* If any cell has run on it. */
static void print_device(const results *all, cli_device device)
{
    for (const cell *c = all->cells; c < all->cells + all->count; c++) {
        if ((strstr(c->row->device, "cuda") != NULL) != device.traits.is_accelerator)
            continue;
        char description[256];
        device.threads = (int)c->row->threads;
        cli_describe_device(&device, description, sizeof description);
        printf("Device: %s; %s\n", description, device.blas);
        return;
    }
}

/* From the CSV, so that bu-bench plot draws the very same. */
static bu_status show_results(sweep *w, results *all, const cli_arguments *given, bu_error *error)
{
    if (!w->store.rows && !w->store.earlier.count) {
        if (w->plan.shard.count && !cli_interrupted())
            cli_say("this shard has no runs, as there are fewer problems than shards");
        return BU_OK;
    }
    TRY(results_load(all, w->store.path.text, error));
    print_device(all, w->plan.device);
    if (w->plan.device.traits.is_accelerator)
        print_device(all, w->plan.host);
    table t = summary_table(all);
    bu_status status = table_print(&t, stdout, AS_PLAIN, error);
    table_free(&t);
    const char *baseline = cli_value(given, FLAG_BASELINE);
    if (status == BU_OK && baseline && !cli_interrupted())
        status = baseline_show(all, baseline, w->store.folder.text, error);
    fflush(stdout);
    cli_say("the results are in %s", w->store.path.text);
    if (status != BU_OK || cli_value(given, FLAG_NO_PLOTS))
        return status;
    report out;
    TRY(report_sweep(&out, all, w->store.folder.text, baseline, error));
    announce_report(&out);
    return BU_OK;
}

bu_status sweep_run(const cli_arguments *given, const bu_registry *registry, bool show,
                    bu_error *error)
{
    sweep w = {0};
    bu_status status = plan_make(&w.plan, given, registry, error);
    if (status == BU_OK)
        status = store_open(&w.store, &w.plan, given, error);
    if (status == BU_OK && show && !w.plan.settings->options.basis.record)
        cli_warn_of_slow_blas(&w.plan.host);
    if (status == BU_OK)
        status = progress_start(&w.progress, &w.plan, error);
    cli_catch_interrupts();
    if (status == BU_OK)
        status = run_all(&w, error);
    progress_finish(&w.progress);
    forget_recording(&w);
    if (status == BU_OK && !cli_interrupted())
        status = shard_mark_finished(w.store.folder.text, w.plan.shard,
                                     w.store.earlier.count + w.store.rows, error);
    if (w.on_busy_cores)
        cli_say("warning: %ld of the runs were on busy cores, so their times are too long; see the "
                "column core_wait",
                (long)w.on_busy_cores);
    if (w.inaccurate && show)
        cli_say("warning: %ld of the runs count as failed, for their backward error",
                (long)w.inaccurate);
    if (w.not_optimal && show)
        cli_say("warning: %ld of the runs in single precision ended short of an optimum; see the "
                "columns primal_infeasibility and dual_infeasibility",
                (long)w.not_optimal);
    limit_cache_free(&w.limits);
    lp_destroy(&w.problem);
    results all = {0};
    if (status == BU_OK && show)
        status = show_results(&w, &all, given, error);
    results_free(&all);
    if (status == BU_OK && cli_interrupted())
        status = FAIL(error, BU_FAILED,
                      "interrupted. The finished runs are kept; to go on, repeat the command with "
                      "--resume%s%s",
                      show ? " --out " : "", show ? w.store.folder.text : "");
    if (status == BU_OK && w.failures && show)
        status = FAIL(error, BU_FAILED, "%ld of the runs failed; the reasons are in %s",
                      (long)w.failures, w.store.path.text);
    names_free(&w.finished);
    store_close(&w.store);
    plan_free(&w.plan);
    return status;
}
