/* Megiddo's crossover (1991). An interior optimum of a degenerate problem has reduced costs on
 * basic variables, and values between the bounds on others. Each is pushed to zero or to its bound,
 * along the optimal face, with one pivot at most. */
#include "solve/crossover/crossover.h"

/* A pivot is taken only to keep the point optimal, which the simplex can mend. So it must be
 * sound: ten times the size below which the simplex doubts one. */
static const double SMALLEST_PUSH_PIVOT = 1e-5;

/* The nearer one, or zero. */
static double nearest_bound(const side *of, int64_t k, double value)
{
    const double lower = of->lower[k], upper = of->upper[k];
    return lp_resting_value(value - lower <= upper - value ? LP_AT_LOWER : LP_AT_UPPER, lower,
                            upper);
}

/* How far reduced cost j may fall, or with a negative `rate` rise, before it is on the wrong side.
 */
static double room_of(const simplex *s, int64_t j, double rate)
{
    const side *n = &s->nonbasic;
    return rate > 0 ? (n->value[j] < n->upper[j] ? larger(s->reduced[j], 0) : INFINITY)
                    : (n->value[j] > n->lower[j] ? larger(-s->reduced[j], 0) : INFINITY);
}

/* The column that stops the pivot row's cost from rising by `push`, by Harris's test; or -1. */
static int64_t find_blocker(const simplex *s, double push)
{
    const bu_sparse row = s->nonbasic.pivot;
    const int64_t entries = entry_count(row, s->lp.n);
    double longest = fabs(push), largest = SMALLEST_PUSH_PIVOT;
    int64_t blocker = -1;
    for (int64_t t = 0; t < entries; t++) {
        const int64_t j = entry_place(row, t);
        const double size = fabs(row.values[j]);
        if (size > SMALLEST_PUSH_PIVOT)
            longest = smaller((room_of(s, j, push * row.values[j]) + s->tolerance) / size, longest);
    }
    for (int64_t t = 0; longest < fabs(push) && t < entries; t++) {
        const int64_t j = entry_place(row, t);
        const double size = fabs(row.values[j]);
        if (size > largest && room_of(s, j, push * row.values[j]) <= longest * size) {
            largest = size;
            blocker = j;
        }
    }
    return blocker;
}

static void push_reduced_cost(simplex *s, int64_t p, double push, double value)
{
    side *b = &s->basic, *n = &s->nonbasic;
    const int64_t variable = b->variable[p];
    s->form->ops->row(s->form, p, &n->pivot);
    const int64_t q = find_blocker(s, push);
    if (q < 0) {
        FOR_ENTRIES(j, n->pivot, n->count, , s->reduced[j] -= push * n->pivot.values[j]);
        return;
    }
    s->form->ops->column(s->form, q, &b->pivot);
    if (s->reduced[q] * push * n->pivot.values[q] < 0)
        s->reduced[q] = 0;
    take_pivot(s, p, q, b->value[p] = nearest_bound(b, p, value));
    if (n->variable[q] == variable)
        s->reduced[q] += push;
}

/* A push may join two parts of the basis, and its row of B^-1 then covers one of them. In the order
 * of a staircase's rows, that is all that went before. In a random order, most parts are small. */
static const int64_t *shuffle_variables(simplex *s, const side *of)
{
    int64_t *shuffled = s->candidates;
    for (int64_t k = 0; k < of->count; k++) {
        const int64_t other = (int64_t)(next_uniform(&s->random) * (double)(k + 1));
        shuffled[k] = shuffled[other];
        shuffled[other] = of->variable[k];
    }
    return shuffled;
}

static void push_duals(simplex *s, const interior_point *from)
{
    side *n = &s->nonbasic;
    for (int64_t j = 0; j < n->count; j++)
        s->reduced[j] =
            is_at_bound(&s->lp, from, n->variable[j]) ? from->reduced[n->variable[j]] : 0;
    const int64_t *was_basic = shuffle_variables(s, &s->basic);
    for (int64_t i = 0; i < s->lp.m && !simplex_must_stop(s); i++) {
        const int64_t v = was_basic[i], p = s->order.place[v];
        if (p >= 0 && is_at_bound(&s->lp, from, v) && fabs(from->reduced[v]) > s->tolerance)
            push_reduced_cost(s, p, from->reduced[v], from->value[v]);
    }
}

static void push_values(simplex *s, const interior_point *from)
{
    side *b = &s->basic, *n = &s->nonbasic;
    for (int64_t j = 0; j < n->count; j++)
        if (!is_at_bound(&s->lp, from, n->variable[j]) &&
            (isfinite(n->lower[j]) || isfinite(n->upper[j])))
            n->value[j] = smaller(larger(from->value[n->variable[j]], n->lower[j]), n->upper[j]);
    simplex_recompute(s);
    for (int64_t i = 0; i < b->count; i++)
        if (is_at_bound(&s->lp, from, b->variable[i]))
            b->lower[i] = b->upper[i] = b->value[i];
    const int64_t *was_nonbasic = shuffle_variables(s, n);
    for (int64_t k = 0; k < n->count; k++) {
        const int64_t j = -1 - s->order.place[was_nonbasic[k]];
        if (j < 0) /* a rebuild has taken it in */
            continue;
        const double to = nearest_bound(n, j, n->value[j]);
        if (to != n->value[j] && !simplex_must_stop(s))
            primal_step(s, j, to > n->value[j] ? 1 : -1, false);
    }
    simplex_restore(s);
    for (int64_t j = 0; j < n->count; j++)
        n->value[j] = nearest_bound(n, j, n->value[j]);
}

void cross_over(simplex *s, const interior_point *from)
{
    s->perturbation = s->tolerance;
    reset_weights(s);
    simplex_take_true_data(s);
    push_values(s, from);
    push_duals(s, from);
}
