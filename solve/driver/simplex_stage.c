#include "solve/driver/simplex_stage.h"

#include "solve/certify/certify.h"
#include "solve/crossover/crossover.h"
#include "solve/driver/held.h"
#include "solve/simplex/tableau/communicator.h"
#include "solve/stage/log.h"

static bu_status set_up(simplex *s, const lp_problem *problem, const held_form *held,
                        bu_error *error)
{
    if (s->task->memory.failed)
        return OUT_OF_MEMORY(error);
    TRY(model_create(&s->lp, problem, held_is_open(held) ? &held->scales : NULL, error));
    return simplex_create(s, error);
}

static bu_status open_form(simplex *s, const held_form *held)
{
    form *f = s->form;
    if (!held_is_open(held))
        return f->ops->open(f, &s->lp, &s->order, s->run.options);
    const form_change change = held_partition(held, &s->order, &s->memory);
    s->wear = held->wear;
    s->wear.since_rebuild++; /* so that what the change has cost in accuracy may be mended */
    return s->memory.failed ? OUT_OF_MEMORY(&f->error)
                            : f->ops->resume(f, &s->lp, &s->order, s->run.options, change);
}

static void reach_first_vertex(simplex *s)
{
    const stage_start *start = &s->task->start;
    const log_mark mark = log_begin(s->task);
    const int64_t variables = s->lp.n + s->lp.m;
    if (start->point.value)
        crash_from_sure_indicators(s, start->estimate.indicator, &start->point);
    else if (start->estimate.indicator)
        crash_from_indicators(s, start->estimate.indicator);
    simplex_place_nonbasic(s);
    if (!start->point.value)
        return;
    DISCARD(start->estimate.indicator, variables);
    DISCARD(start->estimate.resting, variables);
    cross_over(s, &start->point);
    DISCARD(start->point.value, variables);
    DISCARD(start->point.reduced, variables);
    log_part(s->task, &mark, "crossover", "at a vertex");
}

static void solve_without_proof(simplex *s)
{
    const ending end = simplex_run(s);
    simplex_report(s, s->task->answer);
    if (s->run.outcome->verdict == LP_RUNNING)
        lp_run_end(&s->run,
                   end == NO_CANDIDATE ? LP_OPTIMAL
                   : end != FOUND_RAY  ? LP_FAILED
                   : s->is_dual        ? LP_INFEASIBLE
                                       : LP_UNBOUNDED,
                   "not proved");
}

/* Pricing and the ratio test each read about six numbers for a candidate. */
static void add_host_step(lp_outcome *outcome, const char *name, double seconds, int64_t candidates)
{
    enum { DOUBLES_A_CANDIDATE = 6 };
    const double bytes = DOUBLES_A_CANDIDATE * sizeof(double) * (double)candidates;
    if (outcome->step_count < LP_MOST_STEPS)
        outcome->steps[outcome->step_count++] =
            (bu_step_stats){.size = sizeof(bu_step_stats),
                            .name = name,
                            .calls = outcome->iterations,
                            .seconds = seconds,
                            .bytes = bytes * (double)outcome->iterations};
}

/* Only a benchmark reads the residual and the steps, and its solves are timed. */
static void collect(simplex *s)
{
    const bu_options *options = &s->run.options->basis;
    lp_outcome *outcome = s->run.outcome;
    s->form->ops->collect(s->form, &s->run);
    outcome->solve_s = lp_run_seconds(&s->run);
    if (!options->untimed)
        outcome->residual = probe_residual(s);
    if (options->time_steps && s->form->ops->profiles_whole_pivots) {
        add_host_step(outcome, "entering", s->entering_s, s->lp.n);
        add_host_step(outcome, "leaving", s->leaving_s, s->lp.m);
    }
}

/* Whatever has been concluded since rests on a broken form. */
static void report_interruption(simplex *s)
{
    *s->run.outcome = s->interrupted->outcome;
    s->run.outcome->solve_s = lp_run_seconds(&s->run);
    lp_copy_point_and_basis(s->lp.problem, s->task->answer, s->interrupted->answer);
}

/* After extended pivots, the form is no longer of the answer's basis. */
static bool is_worth_keeping(const simplex *s)
{
    const lp_outcome *outcome = s->run.outcome;
    return s->task->held && s->form->error.status == BU_OK && !s->interrupted &&
           !outcome->extended_pivots && !s->has_left_answer && outcome->verdict != LP_FAILED &&
           outcome->verdict != LP_RUNNING;
}

static bu_status run_once(const form_ops *ops, solve_task *task, certify_mode *mode,
                          bu_error *error)
{
    lp_problem problem = *task->problem;
    if (task->ranks)
        problem.ranks = (lp_ranks){task->ranks->rank, task->ranks->size, task->ranks->sum};
    held_form own = {0}, *held = task->held ? task->held : &own;
    if (!lp_all_agree(&problem, held_prepare(held, ops, &problem)) || !held->form) {
        held_release(held);
        return OUT_OF_MEMORY(error);
    }
    form *f = held->form;
    f->ranks = task->ranks;
    simplex s = {.task = task, .form = f, .run = task->run};
    f->is_interrupted =
        s.run.options->basis.untimed && !task->ranks ? simplex_is_interrupted : NULL;
    f->user = &s;
    if (!lp_all_agree(&problem, set_up(&s, &problem, held, &f->error) == BU_OK)) {
        set_error(&f->error, BU_NO_MEMORY, "out of memory");
    } else if (open_form(&s, held) == BU_OK) {
        reach_first_vertex(&s);
        if (task->needs_no_proof)
            solve_without_proof(&s);
        else
            *mode = solve_and_certify(&s, *mode);
    }
    f->is_interrupted = NULL;
    if (s.interrupted)
        report_interruption(&s);
    else if (f->error.status == BU_OK)
        collect(&s);
    const bu_status status = f->error.status == BU_OK || s.interrupted
                                 ? BU_OK
                                 : FAIL(error, f->error.status, "%s", f->error.message);
    held->wear = s.wear;
    if (is_worth_keeping(&s))
        held_keep(held, &s.lp, &s.order);
    else
        held_release(held);
    model_free(&s.lp);
    arena_free(&s.memory);
    return status;
}

/* A crash from these gives each equation a column where it can do so with a large pivot. */
static stage_start start_for_equations(const lp_problem *p, arena *memory)
{
    static const double SURELY = 1e4;
    stage_start start = {.kind = FOR_SIMPLEX,
                         .estimate.indicator = ARENA_NEW(memory, double, p->n + p->m)};
    double *indicator = start.estimate.indicator;
    for (int64_t j = 0; indicator && j < p->n; j++)
        indicator[j] = p->lower[j] < p->upper[j] ? 1 : 1 / SURELY;
    for (int64_t i = 0; indicator && i < p->m; i++)
        indicator[p->n + i] = p->row_lower[i] < p->row_upper[i] ? SURELY : 1 / SURELY;
    return start;
}

bu_status run_simplex_stage(const form_ops *ops, solve_task *task, bu_error *error)
{
    static const char *const attempts[] = {[WATCH_FOR_NOISE] = "first attempt",
                                           [AVOID_NOISE] = "without dependent equations",
                                           [WIDEN_ROWS] = "with widened rows",
                                           [ACCEPT_NOISE] = "as written"};
    for (certify_mode mode = WATCH_FOR_NOISE, next = mode;; mode = next) {
        const log_mark mark = log_begin(task);
        const int64_t earlier_loads = mode == WATCH_FOR_NOISE ? 0 : task->run.outcome->stats.loads;
        TRY(run_once(ops, task, &next, error));
        task->run.outcome->stats.loads += earlier_loads;
        if (next == mode || task->run.outcome->verdict == LP_STOPPED_EARLY)
            return BU_OK;
        log_part(task, &mark, attempts[mode],
                 next == ACCEPT_NOISE ? "no verdict"
                                      : "rounding noise may be acting as a constraint");
        lp_run_end(&task->run, LP_RUNNING, NULL);
        task->start = next == AVOID_NOISE ? start_for_equations(task->problem, &task->memory)
                                          : (stage_start){.kind = FOR_SIMPLEX};
    }
}
