/* The stages of a solve: the simplex in doubles, again on what refinement shows to be left, and
 * last the extended simplex. */
#include <string.h>

#include "solve/simplex/solver.h"

/* On the scaled model. It is lenient, which lets Harris's test take large pivots. */
static const double TOLERANCE = 1e-7;
/* The second is for a problem that has shown a ray to be none. */
static const double FIRST_SMALLEST_PIVOT = 1e-9, LEAST_SMALLEST_PIVOT = 1e-12;

enum {
    MOST_ZOOMS = 12,
    MOST_SETBACKS = 3,
    FEWEST_RAYS = 50 /* that may be forgiven or set aside; and one more for each row */
};

typedef struct tally {
    int zooms, setbacks;
    int64_t rays;
} tally;

static bool has_tried_enough(const tally *so_far, int64_t rows)
{
    return so_far->zooms > MOST_ZOOMS || so_far->rays > FEWEST_RAYS + rows ||
           so_far->setbacks >= MOST_SETBACKS;
}

static bool find_vertex(lp_vertex *at)
{
    return lp_vertex_find_values(at, LP_QUICK) && lp_vertex_find_reduced_costs(at, LP_QUICK) &&
           lp_vertex_is_determined(at);
}

static bool rebuild(simplex *s)
{
    if (!simplex_may_rebuild(s))
        return false;
    simplex_rebuild(s);
    return true;
}

/* A ray that is none may be the form's fault, or have an entry that was taken for noise. If it
 * comes again, it needs a pivot that the form cannot take, and the rest of the problem goes first.
 */
static finding examine_ray(solver *v, int64_t variable)
{
    simplex *s = &v->s;
    lp_vertex *at = &v->vertex;
    const double violation =
        s->is_dual ? lp_vertex_excess(at, variable) : lp_vertex_invitation(at, &at->d, variable);
    if (violation == 0)
        return judge_vertex(v);
    const bool found = s->is_dual ? lp_vertex_find_row(at, variable)
                                  : lp_vertex_find_edge(at, variable, -at->d.value[variable].hi);
    const finding judged = !found ? NEEDS_PIVOT : s->is_dual ? judge_row(v) : judge_edge(v);
    if (judged == CONCLUDED || judged == DATA_CHANGED)
        return judged;
    v->set_aside[variable] = s->smallest_pivot == LEAST_SMALLEST_PIVOT;
    s->smallest_pivot = LEAST_SMALLEST_PIVOT;
    return NEEDS_PIVOT;
}

/* One run of the simplex, and what its basis proves. False if another would not help. */
static bool run_and_examine(solver *v, tally *so_far)
{
    simplex *s = &v->s;
    const ending end = simplex_run(s);
    const int64_t of_ray =
        end == FOUND_RAY ? (s->is_dual ? s->basic : s->nonbasic).variable[s->ray_at] : -1;
    if (end == STUCK)
        rebuild(s);
    read_point(v);
    if (!simplex_all_go_on(s, end != STOPPED))
        return false;
    if (!find_vertex(&v->vertex)) {
        so_far->setbacks++;
        return !has_tried_enough(so_far, s->lp.m) && rebuild(s);
    }
    finding found = of_ray >= 0 ? examine_ray(v, of_ray) : judge_vertex(v);
    while (found == DATA_CHANGED)
        found = find_vertex(&v->vertex) ? judge_vertex(v) : DEAD_END;
    so_far->zooms += end == NO_CANDIDATE;
    so_far->rays += end == FOUND_RAY;
    so_far->setbacks += end == STUCK;
    if (found != NEEDS_PIVOT || has_tried_enough(so_far, s->lp.m))
        return false;
    return zoom_in(v);
}

static void run_stages(solver *v)
{
    simplex *s = &v->s;
    if (s->run.options->odds)
        simplex_crash(s, s->run.options->odds);
    simplex_place_nonbasic(s);
    if (s->run.options->interior)
        simplex_push(s, s->run.options->interior);
    s->run.outcome->setup_s = lp_run_seconds(&s->run);
    if (lp_bounds_cross(s->lp.problem)) {
        read_point(v);
        report_basis(v);
        memset(v->answer.duals, 0, (size_t)s->lp.m * sizeof *v->answer.duals);
        conclude(v, LP_INFEASIBLE, lp_check_infeasible(s->lp.problem, v->answer.duals));
        return;
    }
    tally so_far = {0};
    while (run_and_examine(v, &so_far))
        continue;
    report_basis(v);
    if (!solver_is_over(v) && !s->run.options->is_tentative)
        run_extended(v);
    if (v->vertex.basis.out_of_memory)
        set_error(&s->form->error, BU_NO_MEMORY, "out of memory");
    if (!solver_is_over(v))
        conclude_from_reserve(v);
}

static void add_host_step(lp_outcome *outcome, const char *name, double seconds, double doubles)
{
    if (outcome->step_count < LP_MOST_STEPS)
        outcome->steps[outcome->step_count++] =
            (bu_step_stats){.size = sizeof(bu_step_stats),
                            .name = name,
                            .calls = outcome->iterations,
                            .seconds = seconds,
                            .bytes = doubles * sizeof(double) * (double)outcome->iterations,
                            .flops = 0};
}

static void finish(solver *v)
{
    simplex *s = &v->s;
    lp_outcome *outcome = s->run.outcome;
    if (outcome->verdict == LP_PIVOT_LIMIT || outcome->verdict == LP_STOPPED_EARLY)
        for (int64_t j = 0; j < s->lp.n; j++)
            v->answer.values[j] = v->vertex.x.value[j].hi;
    s->form->ops->collect(s->form, &s->run);
    outcome->solve_s = lp_run_seconds(&s->run);
    if (!s->run.options->held && !s->run.options->outer)
        outcome->residual = probe_residual(s);
    if (!s->run.options->basis.time_steps || !s->form->ops->profiles_whole_pivots)
        return;
    add_host_step(outcome, "entering", s->entering_s, 6 * (double)s->lp.n);
    add_host_step(outcome, "leaving", s->leaving_s, 6 * (double)s->lp.m);
}

static bu_status set_up(solver *v, const lp_problem *problem, const held_form *held,
                        bu_error *error)
{
    simplex *s = &v->s;
    arena *memory = &s->memory;
    const int64_t m = problem->m, n = problem->n;
    const lp_answer *wanted = s->run.options->answer;
    TRY(model_create(&s->lp, problem, held_is_open(held) ? &held->scales : NULL, error));
    v->answer = wanted ? *wanted : lp_answer_create(problem, memory);
    v->near_optimum.values = ARENA_NEW(memory, double, n);
    v->near_optimum.duals = ARENA_NEW(memory, double, m);
    v->slight_infeasibility.duals = ARENA_NEW(memory, double, m);
    v->origin = ARENA_NEW(memory, dd, n + m);
    v->set_aside = ARENA_NEW(memory, bool, n + m);
    TRY(simplex_create(s, error));
    if (!lp_vertex_create(&v->vertex, problem, s->order.basic,
                          (const double *[]){s->lp.row_scale, s->lp.column_scale}, memory))
        return OUT_OF_MEMORY(error);
    v->vertex.basis.solve = solve_by_form;
    v->vertex.basis.user = v;
    return BU_OK;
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

/* After extended pivots, the form is no longer of the answer's basis. */
static bool is_worth_keeping(const simplex *s)
{
    const lp_outcome *outcome = s->run.outcome;
    return s->run.options->held && s->form->error.status == BU_OK && !outcome->extended_pivots &&
           outcome->verdict != LP_FAILED;
}

bu_status simplex_solve(const form_ops *ops, const lp_problem *given, const lp_options *options,
                        lp_outcome *outcome, bu_error *error)
{
    const lp_problem threaded = lp_with_threads(given, options);
    const lp_problem *problem = &threaded;
    const lp_run run = lp_run_start(options, outcome);
    held_form own = {0}, *held = options->held ? options->held : &own;
    if (!lp_all_agree(problem, held_prepare(held, ops, problem)) || !held->form) {
        held_release(held);
        return OUT_OF_MEMORY(error);
    }
    form *f = held->form;
    solver v = {.s = {.form = f,
                      .run = run,
                      .tolerance = TOLERANCE,
                      .smallest_pivot = FIRST_SMALLEST_PIVOT,
                      .random = 1},
                .value_zoom = 1};
    if (!lp_all_agree(problem, set_up(&v, problem, held, &f->error) == BU_OK))
        set_error(&f->error, BU_NO_MEMORY, "out of memory");
    else if (open_form(&v.s, held) == BU_OK)
        run_stages(&v);
    if (f->error.status == BU_OK)
        finish(&v);
    const bu_status status =
        f->error.status == BU_OK ? BU_OK : FAIL(error, f->error.status, "%s", f->error.message);
    held->wear = v.s.wear;
    if (is_worth_keeping(&v.s))
        held_keep(held, &v.s.lp, &v.s.order);
    else
        held_release(held);
    model_free(&v.s.lp);
    arena_free(&v.s.memory);
    return status;
}
