#include "solve/barrier/interior.h"

#include "base/vectors.h"
#include "solve/barrier/forecast.h"
#include "solve/barrier/step.h"

enum { MOST_STEPS = 80, MOST_SHORT_STEPS = 5, MOST_EXTRA_STEPS = 4 };

/* The steps lead nowhere if several are this short, or mu has risen by this factor. */
static const double SHORT_STEP = 1e-3, DIVERGENCE = 1e6;
/* The odds are trusted once this share of the first infeasibility is left, and this share of the
 * basic columns is undecided. Below this share of the first mu, steps would tell no more. */
static const double LEFT_INFEASIBLE = 0.05, LEFT_UNDECIDED = 0.3, LEFT_OF_MU = 1e-10;
/* Of the objective. */
static const double SMALL_GAP = 0.02;
/* The undecided that a step typically leaves, as a share. */
static const double STEP_LEAVES = 0.6;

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
                                            .barrier_steps = run->outcome->barrier_steps + 1,
                                            .phase = "barrier"}));
}

/* Costs are in single-precision flops. A pivot's multiply-add for an entry of the part's tableau
 * takes as long as ten of them, and a step's passes over the lines take sixty for an entry. */
static double cost_of_crossover(double basic_columns, double undecided)
{
    const double side = basic_columns + DOUBTFUL_PER_UNDECIDED * undecided / 2;
    return (basic_columns + 2 * undecided) * 10 * side * side;
}

static bool is_crossover_cheaper(const newton *n)
{
    const double columns = n->even.basic_columns, undecided = n->even.undecided,
                 saving = cost_of_crossover(columns, undecided) -
                          cost_of_crossover(columns, STEP_LEAVES * undecided),
                 of_step = n->normal.flops + 60 * normal_entries_of_solve(&n->normal);
    return undecided < LEFT_UNDECIDED * columns + 2 && saving < of_step;
}

typedef struct progress {
    double mu, undecided;
} progress;

static progress progress_of(const point *p)
{
    return (progress){p->mu, p->system.even.undecided};
}

static bool is_gap_below(const point *p, const scaled_model *lp, double share)
{
    return p->mu * (double)p->pairs * fabs(lp->objective_unit) < share * fabs(objective_of(p, lp));
}

/* Rounding has come to spoil the steps. */
static bool has_settled(const point *p, const scaled_model *lp, progress before)
{
    static const double POOR_CUT = 2, TINY_GAP = 1e-7;
    return p->mu > before.mu / POOR_CUT && is_gap_below(p, lp, TINY_GAP);
}

/* Near the optimum, a step that has cut mu well has decided next to nothing. */
static bool seems_degenerate(const point *p, const scaled_model *lp, progress first,
                             progress before)
{
    static const double GOOD_CUT = 8, STALL = 0.8, SMALL_MU = 1e-7;
    return p->mu < before.mu / GOOD_CUT && p->system.even.undecided > STALL * before.undecided &&
           (is_gap_below(p, lp, SMALL_GAP) || p->mu < SMALL_MU * first.mu);
}

static bool is_sparse(const point *p)
{
    return p->system.normal.w.start;
}

/* False if the steps lead nowhere. */
static bool converge(stepper *t, const scaled_model *lp, lp_run *run)
{
    point *p = &t->p;
    point_start(p, &t->best);
    point_measure(p);
    const progress first = progress_of(p);
    double least_mu = p->mu, infeasibility = 1;
    for (int steps = 0, short_steps = 0, extra_steps = 0;
         steps < MOST_STEPS && !must_stop(p, lp, run); steps++) {
        const progress before = progress_of(p);
        take_step(t);
        run->outcome->barrier_steps++;
        point_measure(p);
        const double length = smaller(t->best.primal_step, t->best.dual_step);
        short_steps += length < SHORT_STEP;
        infeasibility *= 1 - STEP_SHARE * length;
        least_mu = smaller(p->mu, least_mu);
        if (!(p->mu < DIVERGENCE * least_mu))
            return false;
        if (short_steps > MOST_SHORT_STEPS)
            return infeasibility < LEFT_INFEASIBLE && is_gap_below(p, lp, SMALL_GAP);
        if (infeasibility < LEFT_INFEASIBLE &&
            (p->mu < LEFT_OF_MU * first.mu || has_settled(p, lp, before)))
            return true;
        if (is_sparse(p))
            continue;
        if (infeasibility < LEFT_INFEASIBLE && is_crossover_cheaper(&p->system)) {
            if (!are_odds_belied(p) || extra_steps++ == MOST_EXTRA_STEPS)
                return true;
            p->system.is_uneven = true;
        }
        if (seems_degenerate(p, lp, first, before))
            perturb(t);
    }
    return false;
}

static void report_point(point *p, interior_point to)
{
    const grouping *g = &p->system.g;
    spread_to_members(g, p->core.price, p->work);
    for (int64_t k = 0; k < p->count; k++) {
        to.value[g->variable[k]] = p->x[k];
        to.reduced[g->variable[k]] = p->cost[k] - p->work[k];
    }
}

bu_status run_interior(const scaled_model *lp, const char *kernels, lp_run *run, interior_end *end,
                       bu_error *error)
{
    stepper t = {0};
    arena memory = {0};
    bu_status status = point_create(&t.p, lp, kernels, &memory, error);
    if (status == BU_OK) {
        t.best = direction_create(&t.p, &memory);
        t.trial = direction_create(&t.p, &memory);
        status = memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
    }
    end->is_near = status == BU_OK && t.p.system.g.columns && t.p.pairs && converge(&t, lp, run);
    end->wants_pushes = is_sparse(&t.p);
    if (end->is_near) {
        make_forecast(&t.p, lp, &end->f);
        report_point(&t.p, end->point);
    }
    normal_free(&t.p.system.normal);
    arena_free(&memory);
    return status;
}
