/* A pivot of either method: whether to trust it, taking it, and the upkeep between pivots. */
#include <assert.h>
#include <math.h>

#include "solve/simplex/simplex.h"

/* A pivot below the first share of its column's largest entry has lost as many digits as a drifted
 * form may have left, so it is checked against the model. One below the second is passed over while
 * other candidates are worth a try, which is up to this many times in a row. */
static const double DOUBTFUL_PIVOT = 1e-6, POOR_PIVOT = 1e-7;
enum { MOST_REJECTIONS = 8 };
/* A candidate that is passed over gets this much more weight, which puts it behind all whose
 * violation is a hundredth of its own. The limit keeps the weight's products finite. */
static const double PENALTY = 1e4, LARGEST_WEIGHT = 1e100;

/* Evidence for a rebuild: a pivot that refinement changes by this share of itself ... */
static const double PIVOT_ERROR = 1e-6;
/* ... or a residual above a tenth of the tolerance, if it has grown this many times since the last
 * rebuild. Otherwise it is the basis's own, and a rebuild would not help. */
static const double LARGEST_RESIDUAL = 1e-8, RESIDUAL_GROWTH = 100;

/* Pivots between checks. A check costs a few passes over A, and these keep that to a few per cent
 * of the pivots' cost: on a dense A, where pivots are delayed; on a sparse one; and while the
 * pivots have touched fewer entries than PASSES_A_CHECK passes would. */
enum { DENSE_PERIOD = 200, SHORTEST_PERIOD = 50, LONGEST_PERIOD = 5000, PASSES_A_CHECK = 15 };
enum { PLACES_A_PIVOT = 2 }; /* by which the longest period grows with the problem */

static void pass_over(simplex *s, int64_t p, int64_t q)
{
    double *weight = s->is_dual ? &s->basic.weight[p] : &s->nonbasic.weight[q];
    *weight = smaller(*weight * PENALTY, LARGEST_WEIGHT);
    s->rejected++;
    forget_scores(s);
}

pivot_trust judge_pivot(simplex *s, int64_t p, int64_t q, bool may_correct)
{
    const double *column = s->basic.pivot.values, theta = column[p],
                 largest = larger(1, sparse_largest(&s->basic.pivot, s->lp.m));
    if (fabs(theta) > DOUBTFUL_PIVOT * largest || !simplex_uses(s, PIVOT_CHECK))
        return TRUSTED;
    if (fabs(theta) < POOR_PIVOT * largest && s->rejected < MOST_REJECTIONS) {
        pass_over(s, p, q);
        return START_OVER;
    }
    s->poor_pivots += fabs(theta) < POOR_PIVOT * largest;
    if (!may_correct)
        return TRUSTED;
    refine_column(s, q);
    if (fabs(column[p] - theta) <= PIVOT_ERROR * fabs(theta))
        return TRUSTED;
    if (!simplex_may_rebuild(s) || fabs(column[p]) <= s->smallest_pivot)
        return CORRECTED;
    s->forced_rebuilds++;
    simplex_rebuild(s);
    return START_OVER;
}

static void swap(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

WIDEST_VECTORS static void subtract(double *x, double factor, bu_sparse y, int64_t length)
{
    FOR_ENTRIES(k, y, length, , x[k] -= factor * y.values[k]);
}

void move_basic_values(simplex *s, double factor, const bu_sparse *by)
{
    subtract(s->basic.value, factor, *by, s->lp.m);
}

void take_pivot(simplex *s, int64_t p, int64_t q, double bound)
{
    side *b = &s->basic, *n = &s->nonbasic;
    const double theta = b->pivot.values[p], step = (b->value[p] - bound) / theta,
                 dual_step = s->reduced[q] / theta;
    const int64_t leaving = b->variable[p];
    assert(p >= 0 && p < b->count && q >= 0 && q < n->count);
    if (!isfinite(bound)) { /* a value has overflowed */
        pass_over(s, p, q);
        return;
    }
    sparse_set(&n->pivot, q, theta);
    update_weights(s, p, q);
    if (!s->form->ops->exchange(
            s->form,
            (form_pivot){.p = p, .q = q, .column = b->pivot.values, .row = n->pivot.values})) {
        pass_over(s, p, q);
        if (simplex_may_rebuild(s))
            simplex_rebuild(s);
        return;
    }
    move_basic_values(s, step, &b->pivot);
    subtract(s->reduced, dual_step, n->pivot, n->count);
    b->value[p] = n->value[q] + step;
    n->value[q] = bound;
    s->reduced[q] = -dual_step;
    swap(&b->lower[p], &n->lower[q]);
    swap(&b->upper[p], &n->upper[q]);
    swap(&b->reference[p], &n->reference[q]);
    if (s->lp.lower[leaving] == s->lp.upper[leaving])
        n->lower[q] = n->upper[q] = bound; /* so that it stays out */

    refresh_weights(s);
    rescore(s, s->is_dual ? &b->pivot : &n->pivot);
    s->wear.unchecked_entries += entry_count(b->pivot, b->count) + entry_count(n->pivot, n->count);
    count_effort(s);
    s->rejected = 0;
    s->wear.unchecked++;
    s->wear.since_rebuild++;
    s->run.outcome->iterations++;
}

static bool is_check_due(const simplex *s)
{
    const int64_t m = s->lp.m, n = s->lp.n, *start = s->lp.problem->start;
    if (!start)
        return s->wear.unchecked >= DENSE_PERIOD + min64(m, n);
    return s->wear.unchecked >=
           (s->form->is_sparse && s->wear.unchecked_entries < PASSES_A_CHECK * (m + n + start[n])
                ? LONGEST_PERIOD + (m + n) / PLACES_A_PIVOT
                : SHORTEST_PERIOD);
}

bool maintain(simplex *s)
{
    const int64_t asked = s->run.options->reinvert;
    const bool is_due = asked > 0 && s->wear.since_rebuild >= asked;
    if (!is_due && !is_check_due(s))
        return false;
    if (is_due || (simplex_may_rebuild(s) &&
                   !(probe_residual(s) <=
                     larger(LARGEST_RESIDUAL, RESIDUAL_GROWTH * s->wear.fresh_residual))))
        simplex_rebuild(s);
    else
        simplex_recompute(s);
    s->wear.unchecked = s->wear.unchecked_entries = 0;
    return true;
}
