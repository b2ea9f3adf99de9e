/* A start for a dense problem that is very tall or very wide, after Clarkson (1995). Let the short
 * side have length d, and the long one N. The optimum of a random sample of r of the long side's
 * variables violates at most d N / r of the others in the mean, and those hold most of the basis.
 */
#include <string.h>

#include "base/select.h"
#include "base/vectors.h"
#include "solve/sifting/sifting.h"
#include "solve/sifting/violations.h"

/* As multiples of d: the least N, and the first sample. The later restricted LPs keep a part of the
 * sample, and add the violated variables and those that are nearest to that. At the least N, the
 * rounds together have a third of the variables, and below it they would save little. */
enum { LEAST_RATIO = 100, SAMPLE = 16, KEPT_SAMPLE = 4, NEAREST = 8 };
/* The rounds end once under d / 4 are violated, which one round of sifting mends. A sample that
 * leaves three times the violations of the theory is not typical of the problem. */
enum { MOST_ROUNDS = 3, FEW_VIOLATED_IN = 4, ATYPICAL = 3 };

/* Boxed columns all matter, by the bound that they rest at (Portnoy and Koenker 1997). A sample of
 * r leaves a share of about sqrt(d / r) of them uncertain for each standard deviation. The sample
 * and the uncertain band are least in sum when the band is twice the sample. They pay up to about
 * half of N. */
static const double DEVIATIONS = 2.5, MOST_SHARE = 0.55;

typedef struct sample_size {
    int64_t first, count, order; /* the long side's variables, and d */
    int64_t size;                /* of the first sample; 0 if none would pay */
    bool is_boxed;
    double share; /* of its box, at which a column outside the first sample lies */
} sample_size;

typedef struct sampling {
    const lp_problem *p;
    solve_task *task;
    sample_size of;
    basis_estimate estimate;
    working_set set;
    double *violations, *work;
    int64_t violated; /* or -1 if the last restricted LP had no optimum */
} sampling;

static bool is_boxed(const lp_problem *p, int64_t v)
{
    return v < p->n && p->lower[v] < p->upper[v] && isfinite(p->upper[v] - p->lower[v]);
}

/* The share t of its box at which a typical column lies. It is the t at which lower + t (upper -
 * lower) comes nearest to the bounds of a few rows, by least squares. */
static double typical_share(const lp_problem *p)
{
    enum { ROWS = 8 };
    double along = 0, square = 0;
    for (int64_t i = 0; i < p->m; i += max64(1, p->m / ROWS)) {
        const double *row = p->dense + i * p->ld;
        double least = 0, rate = 0;
        for (int64_t j = 0; j < p->n; j++) {
            least += is_boxed(p, j) ? row[j] * p->lower[j] : 0;
            rate += is_boxed(p, j) ? row[j] * (p->upper[j] - p->lower[j]) : 0;
        }
        const double bound = isfinite(p->row_upper[i]) ? p->row_upper[i] : p->row_lower[i];
        along += isfinite(bound) ? rate * (bound - least) : 0;
        square += isfinite(bound) ? rate * rate : 0;
    }
    return square > 0 ? along / square : 0.5;
}

/* An equation is sure to matter, and so is a column that has no box and cannot rest at zero. */
static bool is_needed(const lp_problem *p, int64_t v)
{
    return v < p->n ? p->lower[v] != 0 && p->upper[v] != 0 && !is_boxed(p, v)
                    : p->row_lower[v - p->n] == p->row_upper[v - p->n];
}

static sample_size size_for(const lp_problem *p)
{
    sample_size s = {
        .first = p->m > p->n ? p->n : 0, .count = max64(p->m, p->n), .order = min64(p->m, p->n)};
    if (!p->dense || !s.order || s.count < LEAST_RATIO * s.order || lp_bounds_cross(p))
        return s;
    int64_t needed = 0, boxed = 0;
    for (int64_t v = s.first; v < s.first + s.count; v++) {
        needed += is_needed(p, v);
        boxed += is_boxed(p, v);
    }
    const double count = (double)s.count,
                 of_boxed = pow(DEVIATIONS * count * sqrt((double)s.order) / 2, 2.0 / 3),
                 with_band = of_boxed + 2 * of_boxed;
    /* Where hardly any column leaves its lower bound, the boxes are loose and do not matter. */
    s.share = boxed > s.order ? smaller(typical_share(p), 1) : 0;
    s.is_boxed = s.share * (double)boxed > (double)(SAMPLE * s.order);
    if (needed <= s.order && (!s.is_boxed || with_band < MOST_SHARE * count))
        s.size = s.is_boxed ? (int64_t)of_boxed : SAMPLE * s.order;
    return s;
}

bool suits_sampling(const lp_problem *p)
{
    return size_for(p).size > 0;
}

/* A smaller sample lies within a larger one. Variables with a violation from `least` on join it. */
static void choose_set(sampling *s, int64_t size, double least)
{
    const lp_problem *p = s->p;
    uint64_t random = 1;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const bool is_long = v >= s->of.first && v < s->of.first + s->of.count;
        s->set.has[v] = next_uniform(&random) * (double)s->of.count < (double)size || !is_long ||
                        is_needed(p, v) || s->violations[v] >= least;
        if (s->set.has[v] || !s->of.is_boxed)
            s->set.basis_status[v] = v >= p->n          ? LP_BASIC
                                     : p->upper[v] == 0 ? LP_AT_UPPER
                                                        : LP_AT_LOWER;
    }
}

static double violation_of_rank(sampling *s, int64_t rank)
{
    memcpy(s->work, s->violations + s->of.first, (size_t)s->of.count * sizeof *s->work);
    return select_largest(s->work, s->of.count, min64(rank, s->of.count - 1));
}

/* Puts each column at the bound that the sample's duals draw it to. Its violation is then its
 * distance from being drawn to the other. */
static void take_sides(sampling *s, restricted_lp *restricted)
{
    const lp_problem *p = s->p;
    const lp_sums reduced = lp_reduced_costs(p, p->cost, restricted->y, &restricted->lp.memory);
    for (int64_t j = 0; !restricted->lp.memory.failed && j < p->n; j++) {
        const double cost = p->maximize ? -reduced.value[j].hi : reduced.value[j].hi;
        s->set.basis_status[j] = cost < 0 ? LP_AT_UPPER : LP_AT_LOWER;
        s->violations[j] = isinf(cost < 0 ? p->upper[j] : p->lower[j]) || cost == 0
                               ? 0
                               : -fabs(cost) / reduced.terms[j];
    }
}

static bu_status run_round(sampling *s, restricted_lp *restricted, const plan_step *inner,
                           bu_error *error)
{
    TRY(restricted_outline(restricted, &s->set, error));
    TRY(restricted_fill(restricted, &s->set, error));
    lp_outcome outcome;
    TRY(run_inner(inner, s->task, (inner_solve){&restricted->lp, restricted->answer}, &outcome,
                  error));
    s->violated = -1;
    if (is_limit(outcome.verdict))
        lp_run_end(&s->task->run, outcome.verdict, outcome.reason);
    if (outcome.verdict != LP_OPTIMAL)
        return BU_OK;
    restricted_return(restricted, &s->set);
    memset(s->violations, 0, (size_t)(s->p->n + s->p->m) * sizeof *s->violations);
    if (s->set.leaves_out)
        take_sides(s, restricted);
    else
        find_violations_of_optimum(&s->set, restricted, s->violations);
    s->violated = count_violations(s->p, s->violations);
    return restricted->lp.memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
}

static void leave_estimate(sampling *s)
{
    estimate_from_basis(s->p, s->set.basis_status, s->violations, s->estimate);
    s->estimate.uncertain = (double)(s->violated + s->of.order);
    s->task->start = (stage_start){.kind = FOR_SIFTING, .estimate = s->estimate};
    s->task->ending = "the samples give an estimate of the basis";
}

static bu_status run_rounds(sampling *s, const plan_step *inner, bu_error *error)
{
    const sample_size of = s->of;
    for (int64_t v = 0; v < s->p->n + s->p->m; v++)
        s->estimate.row[v] = v < s->p->n ? -1 : (int32_t)(v - s->p->n);
    choose_set(s, of.size, INFINITY);
    s->task->ending = "the sample is not typical of the problem";
    for (int round = 1;; round++) {
        restricted_lp restricted;
        s->set.leaves_out = of.is_boxed && round == 1;
        s->set.share = of.share;
        const bu_status status = run_round(s, &restricted, inner, error);
        lp_destroy(&restricted.lp);
        if (status != BU_OK || s->violated < 0 || s->violated > ATYPICAL * of.count / SAMPLE)
            return status;
        if ((FEW_VIOLATED_IN * s->violated <= of.order && !s->set.leaves_out) ||
            round == MOST_ROUNDS)
            break;
        const int64_t near = s->set.leaves_out ? 2 * of.size : NEAREST * of.order;
        choose_set(s, of.is_boxed ? 0 : KEPT_SAMPLE * of.order,
                   violation_of_rank(s, near + min64(s->violated, near)));
    }
    leave_estimate(s);
    return BU_OK;
}

bu_status estimate_from_sample(solve_task *task, const plan_step *step, bu_error *error)
{
    const lp_problem *p = task->problem;
    const int64_t variables = p->n + p->m;
    arena memory = {0};
    sampling s = {.p = p,
                  .task = task,
                  .of = size_for(p),
                  .estimate = basis_estimate_create(p, &task->memory)};
    s.set = (working_set){.problem = p,
                          .row = s.estimate.row,
                          .has = ARENA_NEW(&memory, bool, variables),
                          .basis_status = ARENA_NEW(&memory, lp_basis_status, variables)};
    s.violations = ARENA_NEW(&memory, double, variables);
    s.work = ARENA_NEW(&memory, double, s.of.count);
    use_heuristic(task->heuristics, SAMPLING);
    const bu_status status = memory.failed || task->memory.failed
                                 ? OUT_OF_MEMORY(error)
                                 : run_rounds(&s, step->inner, error);
    arena_free(&memory);
    return status;
}
