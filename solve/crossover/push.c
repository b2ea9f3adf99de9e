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

/* Of a variable's distance from its bound and its reduced cost, the smaller is taken for zero. The
 * indicators cannot tell: they make just m variables likely, however degenerate the optimum is. */
static bool is_at_bound(const side *of, int64_t k, const interior_point *from)
{
    const double value = from->value[of->variable[k]];
    return smaller(value - of->lower[k], of->upper[k] - value) <
           fabs(from->reduced[of->variable[k]]);
}

static void push_duals(simplex *s, const interior_point *from)
{
    side *n = &s->nonbasic;
    for (int64_t j = 0; j < n->count; j++) {
        const int64_t v = n->variable[j];
        const bool has_bound = isfinite(n->lower[j]) || isfinite(n->upper[j]),
                   rests = is_at_bound(n, j, from);
        s->reduced[j] = rests ? from->reduced[v] : 0;
        if (!rests && has_bound)
            n->value[j] = smaller(larger(from->value[v], n->lower[j]), n->upper[j]);
    }
    const int64_t *was_basic = s->candidates;
    for (int64_t i = 0; i < s->lp.m; i++)
        s->candidates[i] = s->basic.variable[i];
    for (int64_t i = 0; i < s->lp.m && !simplex_must_stop(s); i++) {
        const int64_t v = was_basic[i], p = s->order.place[v];
        if (p >= 0 && is_at_bound(&s->basic, p, from) && fabs(from->reduced[v]) > s->tolerance)
            push_reduced_cost(s, p, from->reduced[v], from->value[v]);
    }
}

static void push_values(simplex *s)
{
    side *n = &s->nonbasic;
    for (int64_t j = 0; j < n->count; j++) {
        const double to = nearest_bound(n, j, n->value[j]);
        if (to != n->value[j] && !simplex_must_stop(s))
            primal_step(s, j, to > n->value[j] ? 1 : -1);
    }
    for (int64_t j = 0; j < n->count; j++)
        n->value[j] = nearest_bound(n, j, n->value[j]);
}

void cross_over(simplex *s, const interior_point *from)
{
    s->perturbation = s->tolerance;
    reset_weights(s);
    simplex_restore(s);
    push_duals(s, from);
    simplex_restore(s);
    push_values(s);
}
