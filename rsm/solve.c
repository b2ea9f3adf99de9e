/* The rounds of a solve, and the proofs that end it. */
#include <math.h>
#include <string.h>

#include "rsm/simplex.h"

/* On the scaled model. The first round is lenient, which lets Harris's test take large pivots.
 * Each proof that fails makes the later rounds stricter. */
static const double FIRST_TOLERANCE = 1e-7, LEAST_TOLERANCE = 1e-13, TIGHTENING = 0.03;
static const double FIRST_SMALLEST_PIVOT = 1e-9, LEAST_SMALLEST_PIVOT = 1e-12;
/* The first perturbation, as a multiple of the tolerance. It shrinks with each round. */
static const double PERTURBATION = 20;

enum { MOST_ROUNDS = 60 };

typedef struct solver {
    simplex s;
    lp_answer answer;
    double *unit_cost;
    bool has_ray; /* an improving one, which still wants a feasible point */
    int failed_proofs;
} solver;

static void read_values(solver *v)
{
    simplex *s = &v->s;
    simplex_values(s, s->by_variable);
    for (int64_t j = 0; j < s->lp.n; j++)
        v->answer.values[j] = s->by_variable[j] * s->lp.column_scale[j];
}

static bool conclude(solver *v, lp_verdict verdict, lp_proof proof)
{
    if (!lp_all_agree(v->s.lp.problem, proof.holds))
        return false;
    v->s.run.outcome->proof = proof;
    lp_run_end(&v->s.run, verdict, NULL);
    return true;
}

static bool prove_optimal(solver *v)
{
    simplex *s = &v->s;
    read_values(v);
    for (int64_t i = 0; i < s->lp.m; i++)
        v->answer.duals[i] = s->by_row[i] * s->lp.row_scale[i] / s->lp.cost_scale;
    return conclude(v, LP_OPTIMAL,
                    lp_check_optimal(s->lp.problem, v->answer.values, v->answer.duals));
}

/* Row p of B^-1 is the vector of duals for a cost of 1 on row p's variable. */
static bool prove_infeasible(solver *v)
{
    simplex *s = &v->s;
    const int64_t p = s->ray_at;
    const double sign = s->basic.value[p] < s->basic.lower[p] ? -1 : 1;
    v->unit_cost[s->order.basic[p]] = -1;
    refine_reduced_costs(s, v->unit_cost, s->nonbasic.pivot);
    v->unit_cost[s->order.basic[p]] = 0;
    for (int64_t i = 0; i < s->lp.m; i++)
        v->answer.duals[i] = -sign * s->by_row[i] * s->lp.row_scale[i];
    return conclude(v, LP_INFEASIBLE, lp_check_infeasible(s->lp.problem, v->answer.duals));
}

static void keep_ray(solver *v)
{
    simplex *s = &v->s;
    const double direction = s->reduced[s->ray_at] < 0 ? 1 : -1;
    for (int64_t j = 0; j < s->lp.n; j++) {
        const int64_t place = s->order.place[j];
        v->answer.ray[j] = direction * s->lp.column_scale[j] *
                           (place >= 0 ? -s->basic.pivot[place] : place == -1 - s->ray_at);
    }
    v->has_ray = true;
}

static bool prove_unbounded(solver *v)
{
    read_values(v);
    v->has_ray = false;
    return conclude(v, LP_UNBOUNDED,
                    lp_check_unbounded(v->s.lp.problem, v->answer.values, v->answer.ray));
}

/* The first failure is mostly the lenient tolerance's; a later one may be the form's. */
static void tighten(solver *v)
{
    simplex *s = &v->s;
    s->tolerance = fmax(s->tolerance * TIGHTENING, LEAST_TOLERANCE);
    if (v->failed_proofs++ == 0)
        return;
    s->smallest_pivot = fmax(s->smallest_pivot * 0.1, LEAST_SMALLEST_PIVOT);
    if (s->since_rebuild && s->run.options->reinvert != LP_REINVERT_NEVER)
        simplex_rebuild(s);
}

static ending run_method(simplex *s, bool dual, int round)
{
    s->is_dual = dual;
    s->stalled = s->rejected = 0;
    s->round_began = s->run.outcome->iterations;
    s->perturbation = s->tolerance * fmax(2, PERTURBATION / (1 + 0.5 * round));
    reset_weights(s);
    return dual ? run_dual(s) : run_primal(s);
}

/* A wide problem whose costs can all be suited by flips is the dual method's: its ratio test makes
 * many flips in a pivot, where the primal method makes one. */
static bool flips_suit_costs(const simplex *s)
{
    const side *n = &s->nonbasic;
    for (int64_t j = 0; j < n->count; j++)
        if (dual_violation(n, s->reduced, j) > s->tolerance && !isfinite(n->upper[j] - n->lower[j]))
            return false;
    return n->count > 2 * s->lp.m;
}

/* True once the solve is over. */
static bool run_round(solver *v, int round)
{
    simplex *s = &v->s;
    simplex_restore(s);
    double primal = 0, dual = 0;
    for (int64_t i = 0; i < s->lp.m; i++)
        primal = larger(primal, primal_violation(&s->basic, i));
    for (int64_t j = 0; j < s->lp.n; j++)
        dual = larger(dual, dual_violation(&s->nonbasic, s->reduced, j));
    const bool feasible = primal <= s->tolerance;
    if (feasible && (v->has_ray || dual <= s->tolerance)) {
        if (dual <= s->tolerance ? prove_optimal(v) : prove_unbounded(v))
            return true;
    } else {
        const bool by_dual = !feasible || (round == 0 && flips_suit_costs(s));
        const ending end = run_method(s, by_dual, round);
        if (end == STOPPED)
            return true;
        if (end == FOUND_RAY && !by_dual)
            keep_ray(v);
        if (end == FOUND_RAY && by_dual && prove_infeasible(v))
            return true;
        if (end == FOUND_RAY ? !by_dual : !simplex_is_stuck(s))
            return false;
    }
    tighten(v);
    return false;
}

static void add_host_step(lp_outcome *outcome, const char *name, double seconds, double doubles)
{
    if (outcome->step_count < LP_MOST_STEPS)
        outcome->steps[outcome->step_count++] =
            (bu_step_stats){sizeof(bu_step_stats),
                            name,
                            outcome->iterations,
                            seconds,
                            doubles * sizeof(double) * (double)outcome->iterations,
                            0};
}

static void finish(solver *v)
{
    simplex *s = &v->s;
    lp_outcome *outcome = s->run.outcome;
    if (outcome->verdict == LP_PIVOT_LIMIT || outcome->verdict == LP_TIME_LIMIT)
        read_values(v);
    if (outcome->verdict == LP_OPTIMAL)
        outcome->objective = lp_objective(s->lp.problem, v->answer.values);
    s->form->ops->collect(s->form, &s->run);
    outcome->solve_s = lp_run_seconds(&s->run);
    outcome->residual = probe_residual(s);
    if (!s->run.options->basis.time_steps || !s->form->ops->multiply_many)
        return;
    add_host_step(outcome, "entering", s->entering_s, 6 * (double)s->lp.n);
    add_host_step(outcome, "leaving", s->leaving_s, 6 * (double)s->lp.m);
}

static bu_status set_up(solver *v, const lp_problem *problem, bu_error *error)
{
    simplex *s = &v->s;
    const lp_answer *wanted = s->run.options->answer;
    TRY(model_create(&s->lp, problem, error));
    v->answer = wanted ? *wanted
                       : (lp_answer){ARENA_NEW(&s->memory, double, problem->n),
                                     ARENA_NEW(&s->memory, double, problem->m),
                                     ARENA_NEW(&s->memory, double, problem->n)};
    v->unit_cost = ARENA_NEW(&s->memory, double, problem->n + problem->m);
    return simplex_create(s, error);
}

static void run_rounds(solver *v)
{
    simplex *s = &v->s;
    s->run.outcome->setup_s = lp_run_seconds(&s->run);
    if (lp_bounds_cross(s->lp.problem)) {
        memset(v->answer.duals, 0, (size_t)s->lp.m * sizeof *v->answer.duals);
        conclude(v, LP_INFEASIBLE, lp_check_infeasible(s->lp.problem, v->answer.duals));
        return;
    }
    int round = 0;
    while (round < MOST_ROUNDS && s->form->error.status == BU_OK && !run_round(v, round))
        round++;
    if (round == MOST_ROUNDS)
        lp_run_end(&s->run, LP_FAILED,
                   "no answer passed its check; the problem may be too ill-conditioned for double "
                   "precision");
    else if (s->run.outcome->verdict == LP_RUNNING)
        lp_run_end(&s->run, LP_TIME_LIMIT, "another rank was interrupted");
}

bu_status simplex_solve(form *f, const lp_problem *problem, const lp_options *options,
                        lp_outcome *outcome, bu_error *error)
{
    solver v = {{.form = f,
                 .run = lp_run_start(options, outcome),
                 .pricing = options->pricing ? options->pricing : LP_SKETCH,
                 .tolerance = FIRST_TOLERANCE,
                 .smallest_pivot = FIRST_SMALLEST_PIVOT,
                 .random = 1}};
    if (!lp_all_agree(problem, set_up(&v, problem, &f->error) == BU_OK))
        set_error(&f->error, BU_NO_MEMORY, "out of memory");
    else if (f->ops->open(f, &v.s.lp, &v.s.order, options) == BU_OK)
        run_rounds(&v);
    if (f->error.status == BU_OK)
        finish(&v);
    model_free(&v.s.lp);
    arena_free(&v.s.memory);
    return f->error.status == BU_OK ? BU_OK : FAIL(error, f->error.status, "%s", f->error.message);
}
