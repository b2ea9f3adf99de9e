/* A first basis from the variables' indicators. Each column of [A I] is weighted by the root of its
 * indicator, and each pivot enlarges the volume of the weighted basis. So of two likely columns
 * that are all but parallel, only one gets in. */
#include <stdlib.h>

#include "solve/crossover/crossover.h"

/* Weights stay within this factor of 1, so a pivot is at least 1e-4 of its column's largest entry.
 */
static const double LARGEST_WEIGHT = 100;
/* Columns with a smaller indicator are more likely non-basic. They only get in if a pivot's row
 * points to them. */
static const double LEAST_INDICATOR = 0.5;
/* A pivot moves along its row if that gains this much, as in rook pivoting with a threshold of a
 * half. */
static const double CLEARLY_BETTER = 2;

static int by_falling_size(const void *a, const void *b)
{
    const breakpoint *x = a, *y = b;
    return x->size != y->size ? (x->size < y->size) - (x->size > y->size)
                              : (x->at > y->at) - (x->at < y->at);
}

/* The place of the largest weighted entry of the side's pivot vector. */
WIDEST_VECTORS static int64_t largest_weighted(const side *of, double *size)
{
    double best = 0;
    const double *entry = of->pivot.values, *weight = of->weight;
    FOR_ENTRIES(k, of->pivot, of->count,
                reduction(max
                          : best),
                best = larger(fabs(entry[k]) * weight[k], best));
    int64_t at = 0;
    for (int64_t t = 0; t < entry_count(of->pivot, of->count); t++) {
        at = entry_place(of->pivot, t);
        if (fabs(entry[at]) * weight[at] >= best)
            break;
    }
    *size = best;
    return at;
}

/* The basic side holds the inverses of its weights. False if column q gains nothing. */
static bool bring_in(simplex *s, int64_t q)
{
    side *b = &s->basic, *n = &s->nonbasic;
    double size, along_row;
    s->form->ops->column(s->form, q, &b->pivot);
    const int64_t p = largest_weighted(b, &size);
    if (!(size * n->weight[q] > 1))
        return false;
    s->form->ops->row(s->form, p, &n->pivot);
    const int64_t other = largest_weighted(n, &along_row);
    if (along_row > CLEARLY_BETTER * fabs(b->pivot.values[p]) * n->weight[q])
        s->form->ops->column(s->form, q = other, &b->pivot);
    sparse_set(&n->pivot, q, b->pivot.values[p]);
    if (!s->form->ops->exchange(
            s->form,
            (form_pivot){.p = p, .q = q, .column = b->pivot.values, .row = n->pivot.values}))
        return false;
    const double entering = n->weight[q];
    n->weight[q] = 1 / b->weight[p];
    b->weight[p] = 1 / entering;
    s->wear.since_rebuild++;
    return true;
}

static double weight_of(double indicator)
{
    return smaller(larger(sqrt(indicator), 1 / LARGEST_WEIGHT), LARGEST_WEIGHT);
}

/* Those of the first `count` variables that are likely to be basic, the likeliest first. */
static int64_t list_likely(const double *indicator, int64_t count, breakpoint *likely)
{
    int64_t listed = 0;
    for (int64_t v = 0; v < count; v++)
        if (indicator[v] >= LEAST_INDICATOR)
            likely[listed++] = (breakpoint){.size = indicator[v], .at = v};
    qsort(likely, (size_t)listed, sizeof *likely, by_falling_size);
    return listed;
}

static void bring_all_in(simplex *s, const double *indicator, const breakpoint *likely,
                         int64_t count)
{
    enum { MOST_TRIES = 3 }; /* after other columns have taken its turn */
    for (int64_t i = 0; i < s->lp.m; i++)
        s->basic.weight[i] = 1 / weight_of(indicator[s->order.basic[i]]);
    for (int64_t j = 0; j < s->lp.n; j++)
        s->nonbasic.weight[j] = weight_of(indicator[s->order.nonbasic[j]]);
    for (int64_t k = 0; k < count && s->lp.m && !simplex_must_stop(s); k++) {
        const int64_t *place = &s->order.place[likely[k].at];
        for (int tries = 0; tries < MOST_TRIES && *place < 0 && bring_in(s, -1 - *place); tries++)
            continue;
    }
}

void crash_from_indicators(simplex *s, const double *indicator)
{
    bring_all_in(s, indicator, s->breakpoints, list_likely(indicator, s->lp.n, s->breakpoints));
}

/* Those that depend on others make room for the next likeliest, in a further load. Returns how many
 * have had their turn. */
static int64_t load_likeliest(simplex *s, const breakpoint *likely, int64_t count, bool *is_wanted)
{
    enum { MOST_LOADS = 4, WORTH_A_LOAD = 50 }; /* the second: variables, against as many pivots */
    int64_t tried = 0, room = s->lp.m;
    for (int load = 0; load < MOST_LOADS && (!load || min64(room, count - tried) >= WORTH_A_LOAD) &&
                       !simplex_must_stop(s);
         load++) {
        for (; room > 0 && tried < count; room--)
            is_wanted[likely[tried++].at] = true;
        s->form->ops->load(s->form, is_wanted);
        room = s->lp.m;
        for (int64_t k = 0; k < tried; k++)
            room -= is_wanted[likely[k].at] = s->order.place[likely[k].at] >= 0;
    }
    return tried;
}

/* A factorisation does not weigh the columns, and may take some that are all but dependent. */
static bool is_well_conditioned(simplex *s)
{
    return probe_residual(s) <= s->tolerance;
}

static void load_slacks(simplex *s, bool *is_wanted)
{
    for (int64_t v = 0; v < s->lp.n + s->lp.m; v++)
        is_wanted[v] = v >= s->lp.n;
    s->form->ops->load(s->form, is_wanted);
}

/* A variable at its bound would need a push just as the slack in its place does, and would make
 * B^-1 fuller until then. */
static int64_t drop_those_at_bounds(const simplex *s, const interior_point *at, breakpoint *likely,
                                    int64_t count)
{
    int64_t kept = 0;
    for (int64_t k = 0; k < count; k++)
        if (!is_at_bound(&s->lp, at, likely[k].at))
            likely[kept++] = likely[k];
    return kept;
}

void crash_from_sure_indicators(simplex *s, const double *indicator, const interior_point *at)
{
    arena memory = {0};
    const int64_t variables = s->lp.n + s->lp.m;
    breakpoint *likely = ARENA_NEW(&memory, breakpoint, variables);
    bool *is_wanted = ARENA_NEW(&memory, bool, variables);
    if (memory.failed || !s->form->ops->load) {
        crash_from_indicators(s, indicator);
    } else {
        const int64_t count =
            drop_those_at_bounds(s, at, likely, list_likely(indicator, variables, likely));
        int64_t tried = load_likeliest(s, likely, count, is_wanted);
        if (!is_well_conditioned(s)) {
            load_slacks(s, is_wanted);
            tried = 0;
        }
        bring_all_in(s, indicator, likely + tried, count - tried);
    }
    arena_free(&memory);
}
