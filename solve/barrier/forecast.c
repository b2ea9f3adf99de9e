#include "solve/barrier/forecast.h"

#include <string.h>

#include "base/vectors.h"

/* Only one member of a group can be basic. */
static void take_odds(point *p, const scaled_model *lp, forecast *f)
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

/* The line of member k, or -1. */
static int64_t line_of_member(const point *p, int64_t k)
{
    const lines *w = &p->system.normal.w;
    const int64_t line = p->system.g.group[k] - (w->are_rows ? p->system.g.columns : 0);
    return line >= 0 && line < w->count && p->theta[k] > 0 ? line : -1;
}

bool are_odds_belied(point *p)
{
    static const double LONG_ODDS = 0.01, FAR_MORE = 3, NOTABLE_SHARE = 0.02;
    newton *n = &p->system;
    normal_system *s = &n->normal;
    double *leverage = memset(p->work, 0, (size_t)s->w.count * sizeof *leverage);
    normal_sample_leverages(s, &(uint64_t){2}, leverage);
    double found = 0, expected = 0;
    for (int64_t l = 0; l < s->w.count; l++) {
        const double odds = s->weight[l] * (s->w.are_rows ? n->even.basic_columns : 1);
        found += odds < LONG_ODDS ? leverage[l] : 0;
        expected += odds < LONG_ODDS ? odds : 0;
    }
    return found > FAR_MORE * expected + NOTABLE_SHARE * n->even.basic_columns;
}

/* Where the lines are far from random, one with long odds may be all that spans its direction.
 * Many alike may share that leverage, so the doubts make for a random sample by leverage. */
static void raise_doubts(point *p, forecast *f)
{
    enum { SAMPLES = 6 };
    normal_system *s = &p->system.normal;
    double *leverage = memset(p->work, 0, (size_t)s->w.count * sizeof *leverage);
    uint64_t random = 1;
    for (int sample = 0; sample < SAMPLES; sample++)
        normal_sample_leverages(s, &random, leverage);
    for (int64_t k = 0; k < p->count; k++) {
        const int64_t line = line_of_member(p, k);
        double *doubt = &f->doubt[p->system.g.variable[k]];
        if (line >= 0)
            *doubt = larger(*doubt,
                            smaller(leverage[line] / SAMPLES / (0.01 + next_uniform(&random)), 1));
    }
    f->in_doubt *= 2;
}

void make_forecast(point *p, const scaled_model *lp, forecast *f)
{
    /* A second round of sifting costs far more than a few more variables in the first. */
    static const double FOR_SAFETY = 0.2;
    const even_odds even = p->system.even;
    take_odds(p, lp, f);
    f->in_doubt = DOUBTFUL_PER_UNDECIDED * even.undecided + FOR_SAFETY * even.basic_columns;
    if (p->system.is_uneven)
        raise_doubts(p, f);
}
