#include "solve/barrier/interior.h"

#include "base/vectors.h"
#include "solve/barrier/identify.h"
#include "solve/barrier/step.h"

/* Dense models take 5 to 20 steps, and Netlib's up to 50. The other limits end a search that
 * would seldom pay: the last counts from the least mu so far. */
enum { MOST_STEPS = 80, MOST_SHORT_STEPS = 5, MOST_STALLED_STEPS = 20 };

/* The steps lead nowhere if several are this short, or mu or the objective has risen by this
 * factor. Where there is an optimum, neither is approached within orders of magnitude. */
static const double SHORT_STEP = 1e-3, DIVERGENCE = 1e6;
/* The indicators are trusted once this share of the first infeasibility is left, and this share of
 * the basic columns is undecided. A step or two earlier, sifting needs many more pivots on matrices
 * that are not random. */
static const double LEFT_INFEASIBLE = 0.05, LEFT_UNDECIDED = 0.15;
/* A few may be undecided for good, as when two columns tie. */
static const double ALWAYS_UNDECIDED = 2;
/* Below this share of the first mu, rounding leaves the steps nothing more to tell. */
static const double LEFT_OF_MU = 1e-10;
/* A duality gap below this share of the objective counts as near the optimum. */
static const double SMALL_GAP = 0.02;
/* The share of the undecided variables that a step typically leaves. */
static const double STEP_LEAVES = 0.6;
/* Costs in single-precision flops, as measured: of a pivot for each entry of the restricted LP's
 * tableau, and of a step's passes over the lines for each of their entries. */
static const double PIVOT_FLOPS = 10, PASS_FLOPS = 60;

static double objective_of(const point *p, const scaled_model *lp)
{
    double sum = 0;
    for (int64_t k = 0; k < p->count; k++)
        sum += p->cost[k] * p->x[k];
    return sum * lp->objective_unit;
}

static bool must_stop(const point *p, const scaled_model *lp, lp_run *run)
{
    return lp_run_at_limit(run) ||
           (lp_run_watch_due(run) &&
            lp_run_watch(run, (lp_progress){.objective = lp->objective_origin + objective_of(p, lp),
                                            .phase = LP_BARRIER_PHASE}));
}

/* The crash takes a pivot for each basic column, and the simplex about two for each undecided one.
 */
static double cost_of_crossover(double basic_columns, double undecided)
{
    const double side = basic_columns + UNCERTAIN_PER_UNDECIDED * undecided / 2;
    return (basic_columns + 2 * undecided) * PIVOT_FLOPS * side * side;
}

static bool is_crossover_cheaper(const newton *n)
{
    const double columns = n->scales.basic_columns, undecided = n->scales.undecided,
                 saving = cost_of_crossover(columns, undecided) -
                          cost_of_crossover(columns, STEP_LEAVES * undecided),
                 of_step = n->normal.flops + PASS_FLOPS * normal_entries_of_solve(&n->normal);
    return undecided < LEFT_UNDECIDED * columns + ALWAYS_UNDECIDED && saving < of_step;
}

typedef struct progress {
    double mu, undecided;
} progress;

static progress progress_of(const point *p)
{
    return (progress){p->mu, p->system.scales.undecided};
}

/* What the variables have gained on the way from zero or their nearest bound, so that bounds far
 * from zero do not make a gap seem small. */
static double gain_of(const point *p)
{
    const double *lower = p->sides[LOWER].bound, *upper = p->sides[UPPER].bound;
    double gained = 0;
    for (int64_t k = 0; k < p->count; k++)
        if (p->theta[k] != 0) /* or it is fixed */
            gained += p->cost[k] * (p->x[k] - smaller(larger(0, lower[k]), upper[k]));
    return fabs(gained);
}

static bool is_gap_below(const point *p, double share)
{
    return p->mu * (double)p->pairs < share * gain_of(p);
}

/* Rounding has come to spoil the steps. Near the optimum, a sound one cuts mu tenfold or more, and
 * a gap this small is within the simplex's tolerance. */
static bool has_settled(const point *p, progress before)
{
    static const double POOR_CUT = 2, TINY_GAP = 1e-7;
    return p->mu > before.mu / POOR_CUT && is_gap_below(p, TINY_GAP);
}

/* Near the optimum, a step that cuts mu by GOOD_CUT should decide about half of what is left. This
 * one has decided next to nothing. SMALL_MU stands in for the gap where the optimum is zero. */
static bool seems_degenerate(const point *p, progress first, progress before)
{
    static const double GOOD_CUT = 8, STALL = 0.8, SMALL_MU = 1e-7;
    return p->mu < before.mu / GOOD_CUT && p->system.scales.undecided > STALL * before.undecided &&
           (is_gap_below(p, SMALL_GAP) || p->mu < SMALL_MU * first.mu);
}

/* A crossover needs a sharper point than sifting does. Where the optimum is zero, there is only mu
 * to go by. */
static bool has_converged(const point *p, progress first)
{
    static const double CONVERGED_GAP = 1e-9, LEFT_OF_SPARSE_MU = 1e-15;
    if (!is_sparse(p))
        return p->mu < LEFT_OF_MU * first.mu;
    return is_gap_below(p, CONVERGED_GAP) || p->mu < LEFT_OF_SPARSE_MU * first.mu;
}

/* Returns why the steps have ended. */
static const char *converge(stepper *t, const scaled_model *lp, lp_run *run, bool *is_near)
{
    heuristics *switches = t->p.system.heuristics;
    point *p = &t->p;
    point_start(p, lp, &t->best);
    if (run->outcome->verdict != LP_RUNNING)
        return NULL;
    point_measure(p);
    const progress first = progress_of(p);
    const double first_gap = p->mu * (double)p->pairs + (is_sparse(p) ? gain_of(p) : 0);
    double least_mu = p->mu, infeasibility = 1;
    for (int steps = 0, short_steps = 0, least_at = 0;
         steps < min64(MOST_STEPS, least_at + MOST_STALLED_STEPS) && !must_stop(p, lp, run);
         steps++) {
        const progress before = progress_of(p);
        if (!take_step(t))
            break;
        run->outcome->barrier_steps++;
        point_measure(p);
        const double length = smaller(t->best.primal_step, t->best.dual_step);
        short_steps += length < SHORT_STEP;
        infeasibility *= 1 - step_share(p) * length;
        least_at = p->mu < least_mu ? steps : least_at;
        least_mu = smaller(p->mu, least_mu);
        const bool is_feasible = infeasibility < LEFT_INFEASIBLE;
        if (!(p->mu < DIVERGENCE * least_mu) ||
            (is_sparse(p) && gain_of(p) > DIVERGENCE * first_gap))
            return "the steps diverge, as they do without an optimum";
        if (short_steps > MOST_SHORT_STEPS) {
            *is_near = is_feasible && is_gap_below(p, SMALL_GAP);
            return "the steps have become too short";
        }
        if ((*is_near = is_feasible && (has_converged(p, first) || has_settled(p, before))))
            return "the steps have converged";
        if (is_sparse(p))
            continue;
        if ((*is_near = is_feasible && is_crossover_cheaper(&p->system)))
            return "pivots are now the cheaper way";
        if (seems_degenerate(p, first, before) && use_heuristic(switches, BARRIER_PERTURBATION))
            perturb(t);
    }
    return "it has reached its limit of steps";
}

static void report_point(point *p, const scaled_model *lp, interior_point to)
{
    const grouping *g = &p->system.g;
    const double *price = point_prices(p);
    for (int64_t i = 0; i < lp->m; i++) {
        to.value[lp->n + i] = constant_of_row(g, lp, i);
        to.reduced[lp->n + i] = -p->core.price[g->columns + i];
    }
    for (int64_t k = 0; k < p->count; k++) {
        to.value[g->variable[k]] = p->x[k];
        to.reduced[g->variable[k]] = p->cost[k] - price[k];
    }
}

/* After a limit. */
static bu_status report_last_point(point *p, const scaled_model *lp, lp_answer answer,
                                   arena *memory, bu_error *error)
{
    const interior_point at = {ARENA_NEW(memory, double, lp->n + lp->m),
                               ARENA_NEW(memory, double, lp->n + lp->m)};
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    report_point(p, lp, at);
    model_report(lp, at.value, at.reduced, answer);
    return BU_OK;
}

/* The point of a sparse problem is accurate, and goes to a crossover. That of a dense one is rough,
 * and goes to sifting. */
static bu_status leave_start(point *p, const scaled_model *lp, solve_task *task, bu_error *error)
{
    arena *memory = &task->memory;
    stage_start start = {.kind = is_sparse(p) ? FOR_SIMPLEX : FOR_SIFTING,
                         .estimate = basis_estimate_create(lp->problem, memory)};
    if (is_sparse(p))
        start.point = (interior_point){ARENA_NEW(memory, double, lp->n + lp->m),
                                       ARENA_NEW(memory, double, lp->n + lp->m)};
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    find_indicators(p, lp, &start.estimate);
    if (is_sparse(p))
        report_point(p, lp, start.point);
    else
        find_uncertainties(p, lp, &start.estimate);
    start.basis = start.estimate.resting;
    task->start = start;
    return BU_OK;
}

bu_status run_interior(const scaled_model *lp, bu_device *cpu, solve_task *task, bu_error *error)
{
    stepper t = {0};
    arena memory = {0}, of_directions = {0};
    bool is_near = false;
    const int64_t earlier_steps = task->run.outcome->barrier_steps;
    bu_status status = point_create(&t.p, lp, (barrier_context){cpu, &task->run, task->heuristics},
                                    &memory, error);
    model_discard_vectors(lp);
    if (status == BU_OK) {
        t.best = direction_create(&t.p, &of_directions);
        t.trial = direction_create(&t.p, &of_directions);
        status = of_directions.failed ? OUT_OF_MEMORY(error) : BU_OK;
    }
    if (status == BU_OK && t.p.system.g.columns && t.p.pairs &&
        task->run.outcome->verdict == LP_RUNNING)
        task->ending = converge(&t, lp, &task->run, &is_near);
    arena_free(&of_directions);
    /* Where there is no optimum, the steps follow a ray, and their indicators tell a basis that
     * shows it. */
    is_near |= is_sparse(&t.p) && task->run.outcome->verdict == LP_RUNNING &&
               task->run.outcome->barrier_steps > earlier_steps && isfinite(t.p.mu);
    if (is_near)
        status = leave_start(&t.p, lp, task, error);
    else if (is_limit(task->run.outcome->verdict) &&
             task->run.outcome->barrier_steps == earlier_steps)
        report_origin(task);
    else if (is_limit(task->run.outcome->verdict))
        status = report_last_point(&t.p, lp, task->answer, &memory, error);
    normal_free(&t.p.system.normal);
    arena_free(&memory);
    return status;
}
