#include "solve/sifting/sample.h"

#include <string.h>

#include "base/select.h"
#include "base/vectors.h"
#include "solve/sifting/faults.h"

/* As multiples of the short side: the long one, the sample, and the nearest lines, which join a
 * share of the sample in the later parts. */
enum { LEAST_RATIO = 100, SAMPLE = 16, NEAREST = 8, KEPT_SAMPLE = 4 };
enum { MOST_ROUNDS = 3 };

/* Boxed columns all matter, by their side (Portnoy and Koenker 1997). A sample of r lines leaves
 * about sqrt(order / r) of them in doubt for each standard deviation. The sample and the band of
 * those in doubt are least in sum when the band is twice the sample, and pay up to this share. */
static const double DEVIATIONS = 2.5, MOST_SHARE = 0.55;

typedef struct sampling {
    const lp_problem *p;
    int64_t first, count, order; /* the long side's variables, and the length of the short one */
    int64_t size;                /* of the sample */
    bool is_boxed;
    forecast f;
    working_set set;
    double *faults, *work;
    int64_t faulty; /* or -1 if the last part had no optimum */
} sampling;

static bool is_boxed(const lp_problem *p, int64_t v)
{
    return v < p->n && p->lower[v] < 0 && p->upper[v] > 0 && isfinite(p->upper[v] - p->lower[v]);
}

/* An equation is sure to matter, and so is a column that cannot rest at zero. */
static bool is_needed(const lp_problem *p, int64_t v)
{
    return v < p->n ? p->lower[v] != 0 && p->upper[v] != 0 && !is_boxed(p, v)
                    : p->row_lower[v - p->n] == p->row_upper[v - p->n];
}

/* False if no sample would pay. */
static bool plan(sampling *s)
{
    if (!s->p->dense || !s->order || s->count < LEAST_RATIO * s->order || lp_bounds_cross(s->p))
        return false;
    int64_t needed = 0, boxed = 0;
    for (int64_t v = s->first; v < s->first + s->count; v++) {
        needed += is_needed(s->p, v);
        boxed += is_boxed(s->p, v);
    }
    const double count = (double)s->count,
                 of_boxed = pow(DEVIATIONS * count * sqrt((double)s->order) / 2, 2.0 / 3);
    s->is_boxed = boxed > s->order;
    s->size = s->is_boxed ? (int64_t)of_boxed : SAMPLE * s->order;
    return needed <= s->order && (!s->is_boxed || 3 * of_boxed < MOST_SHARE * count);
}

/* A smaller sample lies within a larger one. Lines with a fault from `least` on join it. */
static void choose_set(sampling *s, int64_t size, double least)
{
    const lp_problem *p = s->p;
    uint64_t random = 1;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const bool is_long = v >= s->first && v < s->first + s->count;
        s->set.has[v] = next_uniform(&random) * (double)s->count < (double)size || !is_long ||
                        is_needed(p, v) || s->faults[v] >= least;
        if (s->set.has[v] || !s->is_boxed)
            s->set.standing[v] = v >= p->n          ? LP_BASIC
                                 : p->upper[v] == 0 ? LP_AT_UPPER
                                                    : LP_AT_LOWER;
    }
}

static double fault_of_rank(sampling *s, int64_t rank)
{
    memcpy(s->work, s->faults + s->first, (size_t)s->count * sizeof *s->work);
    return select_largest(s->work, s->count, min64(rank, s->count - 1));
}

/* Puts each column at the side that the part's duals draw it to. Its fault is then its distance
 * from the other side. */
static void take_sides(sampling *s, subproblem *part)
{
    const lp_problem *p = s->p;
    const lp_sums reduced = lp_reduced_costs(p, p->cost, part->y, &part->lp.memory);
    for (int64_t j = 0; !part->lp.memory.failed && j < p->n; j++) {
        const double cost = p->maximize ? -reduced.value[j].hi : reduced.value[j].hi;
        s->set.standing[j] = cost < 0 ? LP_AT_UPPER : LP_AT_LOWER;
        s->faults[j] = isinf(cost < 0 ? p->upper[j] : p->lower[j]) || cost == 0
                           ? 0
                           : -fabs(cost) / reduced.terms[j];
    }
}

static bu_status solve_part(sampling *s, subproblem *part, lp_solver_fn *afresh, lp_run *run,
                            bu_error *error)
{
    TRY(subproblem_outline(part, &s->set, error));
    TRY(subproblem_fill(part, &s->set, error));
    lp_options options = *run->options;
    lp_outcome outcome;
    options.is_tentative = true;
    options.answer = &part->answer;
    options.start = NULL;
    TRY(lp_run_stage(run, afresh, &part->lp, options, &outcome, error));
    s->faulty = -1;
    if (outcome.verdict == LP_PIVOT_LIMIT || outcome.verdict == LP_STOPPED_EARLY)
        lp_run_end(run, outcome.verdict, outcome.reason);
    if (outcome.verdict != LP_OPTIMAL)
        return BU_OK;
    subproblem_return(part, &s->set);
    memset(s->faults, 0, (size_t)(s->p->n + s->p->m) * sizeof *s->faults);
    if (s->set.leaves_out)
        take_sides(s, part);
    else
        find_faults_of_optimum(&s->set, part, s->faults);
    s->faulty = count_faults(s->p, s->faults);
    return part->lp.memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
}

static forecast forecast_of(sampling *s)
{
    forecast_basis(s->p, s->set.standing, s->faults, s->f);
    s->f.in_doubt = (double)(s->faulty + s->order);
    return s->f;
}

/* In theory a sample of r lines leaves at most order count / r faults, in the mean. */
static bu_status run_rounds(sampling *s, lp_solver_fn *afresh, lp_solver_fn *simplex, lp_run *run,
                            bu_error *error)
{
    for (int64_t v = 0; v < s->p->n + s->p->m; v++)
        s->f.row[v] = v < s->p->n ? -1 : (int32_t)(v - s->p->n);
    choose_set(s, s->size, INFINITY);
    for (int round = 1;; round++) {
        subproblem part;
        s->set.leaves_out = s->is_boxed && round == 1;
        const bu_status status = solve_part(s, &part, afresh, run, error);
        lp_destroy(&part.lp);
        if (status != BU_OK || s->faulty < 0 || s->faulty > 3 * s->count / SAMPLE)
            return status;
        if ((4 * s->faulty <= s->order && !s->set.leaves_out) || round == MOST_ROUNDS)
            return sift_from_forecast(s->p, forecast_of(s), simplex, run, error);
        const int64_t near = s->set.leaves_out ? 2 * s->size : NEAREST * s->order;
        choose_set(s, s->is_boxed ? 0 : KEPT_SAMPLE * s->order,
                   fault_of_rank(s, near + min64(s->faulty, near)));
    }
}

bu_status sift_from_sample(const lp_problem *p, lp_solver_fn *afresh, lp_solver_fn *simplex,
                           lp_run *run, bu_error *error)
{
    const int64_t variables = p->n + p->m;
    sampling s = {.p = p,
                  .first = p->m > p->n ? p->n : 0,
                  .count = max64(p->m, p->n),
                  .order = min64(p->m, p->n)};
    if (!plan(&s))
        return BU_OK;
    arena memory = {0};
    s.f = forecast_create(p, &memory);
    s.set = (working_set){.problem = p,
                          .row = s.f.row,
                          .has = ARENA_NEW(&memory, bool, variables),
                          .standing = ARENA_NEW(&memory, lp_standing, variables)};
    s.faults = ARENA_NEW(&memory, double, variables);
    s.work = ARENA_NEW(&memory, double, s.count);
    const bu_status status =
        memory.failed ? OUT_OF_MEMORY(error) : run_rounds(&s, afresh, simplex, run, error);
    arena_free(&memory);
    return status;
}
