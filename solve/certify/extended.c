/* The last resort: the textbook simplex in double-double, from the basis at which the form gave up.
 * It has no tolerances. Every pivot finds the vertex, the row and the edge anew, so it is slow, and
 * mostly needs only a few. */
#include <string.h>

#include "solve/certify/certifier.h"
#include "solve/certify/extended_lu.h"

/* Ratios that agree to this share are a tie. It is a thousand times the noise of the arithmetic. */
static const double TIE = 0x1p-80;
static const double PERTURBATION_SHARE = 1e-6; /* of the least cost */
/* The work after which an optimum within tolerance will do, and that after which the solve fails.
 * One unit is a multiply-add in double-double, so these are a few seconds and a few minutes. */
static const double WORK_FOR_STRICTNESS = 2e9, MOST_WORK = 2e11;
/* Where following a tail has led to larger violations, it may have been none. That is worth a
 * second or so. */
static const double WORK_AFTER_TAIL = 1e8;
/* Where noise is suspected, the next attempt is the better hope. */
static const double WORK_BEFORE_RESTART = 3e7;

/* The method mostly takes a few pivots, so none of these steers its speed. */
enum {
    REFACTORISE_EVERY = 40,
    FEW_STALLS = 2,
    PATIENCE = 25, /* degenerate steps before choices are random, which ends any cycle */
    FEWEST_STEPS = 2000,
    STEPS_A_VARIABLE = 20, /* several times what the textbook simplex takes from the slacks */
    PASSES_A_STEP = 8      /* over A, roughly */
};

typedef struct extended {
    certifier *v;
    lp_vertex *at;
    extended_lu factors;
    dd *shifted; /* the costs of the dual method */
    bool is_dual, has_restarted;
    int64_t stalled;
    uint64_t random;
} extended;

typedef struct choice {
    int64_t variable; /* -1 if there is none */
    dd ratio;
    double merit;
} choice;

static double merit_of(extended *e, double size)
{
    return e->stalled < PATIENCE ? size : 1 + next_uniform(&e->random);
}

/* A sensitivity grows with the length of the variable's row or edge, so this is close to steepest
 * edge. */
static int64_t worst_violation(extended *e, bool of_values)
{
    const lp_vertex *at = e->at;
    choice best = {.variable = -1};
    for (int64_t j = 0; j < at->count; j++) {
        const double size = of_values ? lp_primal_infeasibility(at, j)
                                      : lp_dual_infeasibility(at, &at->d, j),
                     length = (of_values ? at->x : at->d).sensitivity[j] + size,
                     merit = size > 0 ? merit_of(e, larger(size / length, DBL_MIN)) : 0;
        if (merit > best.merit)
            best = (choice){.variable = j, .merit = merit};
    }
    return best.variable;
}

/* The least ratio wins, and in a tie the greater merit. */
static void consider(choice *best, choice offer)
{
    const double lead = dd_difference(best->ratio, offer.ratio), tie = TIE * offer.ratio.hi;
    if (best->variable < 0 || lead > tie || (lead >= -tie && offer.merit > best->merit))
        *best = offer;
}

static dd magnitude_of_ratio(dd a, dd b)
{
    const dd ratio = dd_divide(a, b);
    return dd_scale(ratio, ratio.hi < 0 ? -1 : 1);
}

/* Both ratio tests pass over entries that may be the data's rounding. */
static choice choose_entering(extended *e)
{
    const lp_vertex *at = e->at;
    choice best = {.variable = -1};
    for (int64_t j = 0; j < at->count; j++) {
        const double size = lp_dual_infeasibility(at, &at->row, j);
        if (size > 0 && !lp_is_data_noise(&at->row, j, size))
            consider(&best, (choice){j, magnitude_of_ratio(at->d.value[j], at->row.value[j]),
                                     merit_of(e, size * at->unit[j])});
    }
    return best;
}

static dd bound_ahead(const lp_vertex *at, int64_t j)
{
    return at->edge.value[j].hi > 0 ? at->upper[j] : at->lower[j];
}

static choice choose_leaving(extended *e)
{
    const lp_vertex *at = e->at;
    choice best = {.variable = -1};
    for (int64_t j = 0; j < at->count; j++) {
        const dd rate = at->edge.value[j], bound = bound_ahead(at, j);
        if (rate.hi != 0 && isfinite(bound.hi) && !lp_is_data_noise(&at->edge, j, rate.hi))
            consider(&best,
                     (choice){j, magnitude_of_ratio(dd_subtract(bound, at->x.value[j]), rate),
                              merit_of(e, fabs(rate.hi) / at->unit[j])});
    }
    return best;
}

static bool had_memory(extended *e, bool had)
{
    e->at->basis.out_of_memory |= !lp_all_agree(e->at->problem, had);
    return !e->at->basis.out_of_memory;
}

/* A variable that the factorisation has put out of the basis must rest within its bounds. */
static bool factorise(extended *e)
{
    lp_vertex *at = e->at;
    for (int64_t j = 0; j < at->count; j++)
        if (lp_primal_infeasibility(at, j) != 0)
            at->x.value[j] = lp_vertex_room(at, j, 1) < 0 ? at->upper[j] : at->lower[j];
    for (int64_t j = 0; j < at->count; j++)
        if (!isfinite(at->x.value[j].hi))
            at->x.value[j] = dd_of(lp_nearest_to_zero(at->lower[j].hi, at->upper[j].hi));
    return had_memory(e, extended_lu_factorise(&e->factors)) && !simplex_is_interrupted(e->v->s);
}

/* After a refinement that did not converge: new factors, and then once the slack basis. */
static bool recover(extended *e)
{
    if (e->factors.updates.count == 0) {
        if (e->has_restarted)
            return false;
        e->has_restarted = true;
        for (int64_t i = 0; i < e->at->problem->m; i++)
            e->factors.basic[i] = e->at->problem->n + i;
    }
    return factorise(e);
}

/* The edge's variable enters, unless it is the one that comes to rest at `bound`. */
static bool exchange(extended *e, int64_t leaving, dd bound, dd ratio)
{
    lp_vertex *at = e->at;
    lp_outcome *outcome = e->v->s->run.outcome;
    at->x.value[leaving] = bound;
    e->stalled = ratio.hi == 0 ? e->stalled + 1 : 0;
    outcome->iterations++;
    outcome->extended_pivots++;
    if (leaving == at->edge_of)
        return true;
    return had_memory(e, extended_lu_update(&e->factors, at->edge_of, leaving, at->edge.value)) &&
           (e->factors.updates.count < REFACTORISE_EVERY || factorise(e));
}

/* The dual method keeps costs of its own, in which a reduced cost of the wrong sign is mirrored.
 * Once it stalls, those that are zero are perturbed. Along a chain these shifts may grow until they
 * cannot be refined, and then it starts over from the true costs. */
static bool find_dual_feasible_costs(extended *e)
{
    lp_vertex *at = e->at;
    const bool starts_over =
        e->is_dual && !lp_vertex_refine_costs(at, e->shifted, &at->d, LP_THOROUGH);
    if (starts_over && !lp_vertex_find_reduced_costs(at, LP_THOROUGH))
        return false;
    if (starts_over || !e->is_dual)
        memcpy(e->shifted, at->cost, (size_t)at->count * sizeof(dd));
    e->is_dual = true;
    const double perturbation = isfinite(at->cost_grain) ? PERTURBATION_SHARE * at->cost_grain : 1;
    for (int64_t j = 0; j < at->count; j++) {
        dd *d = &at->d.value[j];
        const double inward = (lp_vertex_room(at, j, 1) > 0) - (lp_vertex_room(at, j, -1) > 0);
        const bool is_tie = e->stalled >= FEW_STALLS && inward != 0 &&
                            lp_is_data_noise(&at->d, j, d->hi) && !lp_vertex_is_basic(at, j);
        if (lp_dual_infeasibility(at, &at->d, j) == 0 && !is_tie)
            continue;
        const dd mirrored =
            is_tie ? dd_of(inward * perturbation / at->unit[j] * (1 + next_uniform(&e->random)))
                   : dd_scale(*d, lp_vertex_room(at, j, d->hi) > 0 ? 0 : -1);
        e->shifted[j] = dd_add(e->shifted[j], dd_subtract(mirrored, *d));
        *d = mirrored;
    }
    return true;
}

/* Each step returns whether to go on. */
static bool extended_dual_step(extended *e, int64_t leaving)
{
    lp_vertex *at = e->at;
    if (!lp_vertex_find_row(at, leaving, lp_vertex_room(at, leaving, 1) < 0))
        return recover(e);
    const finding found = judge_row(e->v);
    if (found != NEEDS_PIVOT)
        return found == DATA_CHANGED && !count_ray(e->v, leaving);
    if (!find_dual_feasible_costs(e))
        return recover(e);
    const choice entering = choose_entering(e);
    if (entering.variable < 0) /* the row is no ray, so some number has overflowed */
        return false;
    if (!lp_vertex_find_edge(at, entering.variable, 1) || at->edge.value[leaving].hi == 0)
        return recover(e);
    return exchange(e, leaving,
                    at->row_cost[leaving].hi > 0 ? at->upper[leaving] : at->lower[leaving],
                    entering.ratio);
}

static bool extended_primal_step(extended *e, int64_t entering)
{
    lp_vertex *at = e->at;
    e->is_dual = false;
    if (!lp_vertex_find_edge(at, entering, -at->d.value[entering].hi))
        return recover(e);
    const finding found = judge_edge(e->v);
    if (found != NEEDS_PIVOT)
        return found == DATA_CHANGED && !count_ray(e->v, entering);
    const choice leaving = choose_leaving(e);
    if (leaving.variable < 0) /* the edge is no ray, so some number has overflowed */
        return false;
    return exchange(e, leaving.variable, bound_ahead(at, leaving.variable), leaving.ratio);
}

static bool step(extended *e)
{
    if (!lp_vertex_find_values(e->at, LP_THOROUGH) ||
        !lp_vertex_find_reduced_costs(e->at, LP_THOROUGH))
        return recover(e);
    const finding found = judge_vertex(e->v);
    if (found != NEEDS_PIVOT)
        return found == DATA_CHANGED;
    if (!simplex_all_go_on(e->v->s, !simplex_wishes_to_stop(e->v->s)))
        return false;
    const int64_t leaving = worst_violation(e, true);
    if (leaving >= 0)
        return extended_dual_step(e, leaving);
    const int64_t entering = worst_violation(e, false);
    return entering >= 0 && extended_primal_step(e, entering);
}

/* Counts decide, and not the clock, so that a run repeats exactly. */
static bool is_worth_going_on(const extended *e, int64_t steps)
{
    const lp_problem *p = e->at->problem;
    const double entries = p->start ? (double)p->start[p->n] : (double)p->m * (double)p->n,
                 work = (double)e->factors.operations +
                        (double)steps * PASSES_A_STEP * (entries + (double)e->at->count);
    const bool has_next_attempt = e->v->mode == WATCH_FOR_NOISE ? e->v->shifted_by > FEW_ROUNDINGS
                                                                : e->v->mode != ACCEPT_NOISE;
    const reserve *near = &e->v->near_optimum;
    const double most = !near->proof.grade ? (has_next_attempt ? WORK_BEFORE_RESTART : MOST_WORK)
                        : only_tail_is_left(e->v) ? WORK_FOR_TAIL
                        : near->has_had_tail      ? WORK_AFTER_TAIL
                                                  : WORK_FOR_STRICTNESS;
    return steps < FEWEST_STEPS + STEPS_A_VARIABLE * e->at->count && work < most;
}

void run_extended(certifier *v)
{
    lp_vertex *at = &v->vertex;
    extended e = {.v = v, .at = at};
    const bool created =
        extended_lu_create(&e.factors, at->problem, at->unit + v->s->lp.n, at->basis.basic);
    e.shifted = ARENA_NEW(&e.factors.memory, dd, at->count);
    memset(v->rays_of, 0, (size_t)at->count * sizeof *v->rays_of);
    e.factors.is_interrupted = simplex_is_interrupted;
    e.factors.user = v->s;
    at->basis.basic = e.factors.basic;
    at->basis.solve = extended_lu_solve;
    at->basis.user = &e.factors;
    bool goes_on = had_memory(&e, created && e.shifted) && factorise(&e);
    for (int64_t steps = 0; goes_on && is_worth_going_on(&e, steps); steps++)
        goes_on = step(&e) && !certifier_is_done(v);
    if (created)
        report_basis(v, v->answer);
    at->basis.basic = v->s->order.basic;
    at->basis.solve = solve_by_form;
    at->basis.user = v;
    extended_lu_free(&e.factors);
}
