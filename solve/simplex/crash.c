/* A first basis from each variable's odds of being basic. With the columns of [A I] weighted by the
 * roots of their odds, each pivot enlarges the volume of the basis. So of two likely columns that
 * are all but parallel, only one gets in. */
#include <stdlib.h>

#include "solve/simplex/simplex.h"

/* Weights stay within this factor of 1, which keeps pivots from being tiny. */
static const double HEAVIEST = 100;
/* Columns that are less likely only get in if a pivot's row points to them. */
static const double LEAST_ODDS = 0.5;
/* The gain for which a pivot moves along its row. */
static const double CLEARLY_BETTER = 2;

static int by_falling_size(const void *a, const void *b)
{
    const breakpoint *x = a, *y = b;
    return x->size != y->size ? (x->size < y->size) - (x->size > y->size)
                              : (x->at > y->at) - (x->at < y->at);
}

/* The place of the largest weighted entry of the side's pivot vector. */
WIDEST_VECTORS static int64_t heaviest(const side *of, double *size)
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
    const int64_t p = heaviest(b, &size);
    if (!(size * n->weight[q] > 1))
        return false;
    s->form->ops->row(s->form, p, &n->pivot);
    const int64_t rival = heaviest(n, &along_row);
    if (along_row > CLEARLY_BETTER * fabs(b->pivot.values[p]) * n->weight[q])
        s->form->ops->column(s->form, q = rival, &b->pivot);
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

static double weight_of(double odds)
{
    return smaller(larger(sqrt(odds), 1 / HEAVIEST), HEAVIEST);
}

void simplex_crash(simplex *s, const double *odds)
{
    enum { MOST_TRIES = 3 };
    breakpoint *likely = s->breakpoints;
    int64_t count = 0;
    for (int64_t i = 0; i < s->lp.m; i++)
        s->basic.weight[i] = 1 / weight_of(odds[s->lp.n + i]);
    for (int64_t j = 0; j < s->lp.n; j++) {
        s->nonbasic.weight[j] = weight_of(odds[j]);
        if (odds[j] >= LEAST_ODDS)
            likely[count++] = (breakpoint){.size = odds[j], .at = j};
    }
    qsort(likely, (size_t)count, sizeof *likely, by_falling_size);
    for (int64_t k = 0; k < count && s->lp.m && !simplex_must_stop(s); k++) {
        const int64_t *place = &s->order.place[likely[k].at];
        for (int tries = 0; tries < MOST_TRIES && *place < 0 && bring_in(s, -1 - *place); tries++)
            continue;
    }
}
