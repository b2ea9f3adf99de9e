#include "solve/barrier/forecast.h"

#include "base/vectors.h"

/* Only one member of a group can be basic. */
static void take_odds(point *p, const model *lp, forecast *f)
{
    const grouping *g = &p->system.g;
    double *best = p->work;
    for (int64_t k = 0; k < p->count; k++) {
        const int64_t v = g->variable[k], group = g->group[k];
        const double odds = p->theta[k] * g->factor[k] * g->factor[k] /
                            (group < g->columns ? p->system.even.column : p->system.even.row);
        const bool is_lower =
            isinf(lp->upper[v]) ||
            (isfinite(lp->lower[v]) && p->sides[LOWER].gap[k] < p->sides[UPPER].gap[k]);
        f->odds[v] = odds;
        f->resting[v] = is_lower == (v < lp->n) ? LP_AT_LOWER : LP_AT_UPPER;
        f->row[v] = group < g->columns ? -1 : (int32_t)(group - g->columns);
        best[group] = k < g->groups ? odds : larger(best[group], odds);
    }
    for (int64_t k = 0; k < p->count; k++) {
        double *odds = &f->odds[g->variable[k]];
        if (*odds < best[g->group[k]])
            *odds = smaller(*odds, 0.5);
        else
            best[g->group[k]] = INFINITY;
        f->doubt[g->variable[k]] = smaller(*odds, 1 / *odds);
    }
}

/* Where the lines are far from random, one with long odds may be all that spans its direction.
 * Many alike may share that leverage, so the doubts make for a random sample by leverage. */
static void raise_doubts(point *p, forecast *f)
{
    const grouping *g = &p->system.g;
    const int64_t first = p->system.normal.w.are_rows ? g->columns : 0;
    double *leverage = p->work;
    uint64_t random = 1;
    normal_estimate_leverages(&p->system.normal, leverage);
    for (int64_t k = 0; k < p->count; k++) {
        const int64_t line = g->group[k] - first;
        double *doubt = &f->doubt[g->variable[k]];
        if (line >= 0 && line < p->system.normal.w.count && p->theta[k] > 0)
            *doubt = larger(*doubt, smaller(leverage[line] / (0.01 + next_uniform(&random)), 1));
    }
}

void make_forecast(point *p, const model *lp, forecast *f)
{
    /* A second round of sifting costs far more than a few more variables in the first. */
    static const double FOR_SAFETY = 0.2;
    const even_odds even = p->system.even;
    take_odds(p, lp, f);
    f->in_doubt = DOUBTFUL_PER_UNDECIDED * even.undecided + FOR_SAFETY * even.basic_columns;
    if (!p->system.is_uneven)
        return;
    raise_doubts(p, f);
    f->in_doubt *= 2;
}
