#include "solve/barrier/identify.h"

#include <string.h>

#include "base/vectors.h"

/* Only one member of a group can be basic. */
void find_indicators(point *p, const scaled_model *lp, basis_estimate *f)
{
    static const double LIKELIER_OUT = 0.5; /* any indicator a little below 1 would do */
    const grouping *g = &p->system.g;
    double *best = p->work;
    for (int64_t k = 0; k < p->count; k++) {
        const int64_t v = g->variable[k], group = g->group[k];
        const double indicator =
            p->theta[k] * g->factor[k] * g->factor[k] /
            (group < g->columns ? p->system.scales.column : p->system.scales.row);
        const bool is_lower =
            isinf(lp->upper[v]) ||
            (isfinite(lp->lower[v]) && p->sides[LOWER].slack[k] < p->sides[UPPER].slack[k]);
        f->indicator[v] = indicator;
        f->resting[v] = is_lower == (v < lp->n) ? LP_AT_LOWER : LP_AT_UPPER;
        f->row[v] = group < g->columns ? -1 : (int32_t)(group - g->columns);
        best[group] = k < g->groups ? indicator : larger(best[group], indicator);
    }
    for (int64_t k = 0; k < p->count; k++) {
        double *indicator = &f->indicator[g->variable[k]];
        if (*indicator < best[g->group[k]])
            *indicator = smaller(*indicator, LIKELIER_OUT);
        else
            best[g->group[k]] = INFINITY;
    }
}

/* The line of member k, or -1. */
static int64_t line_of_member(const point *p, int64_t k)
{
    const lines *w = &p->system.normal.w;
    const int64_t line = p->system.g.group[k] - (w->are_rows ? p->system.g.columns : 0);
    return line >= 0 && line < w->count && p->theta[k] > 0 ? line : -1;
}

/* Where the lines are far from random, one with a small indicator may be all that spans its
 * direction. Many alike may share that leverage. So each leverage is divided by a random number,
 * and the largest results are a random sample by leverage. */
static void raise_uncertainties(point *p, basis_estimate *f)
{
    enum { SAMPLES = 6 }; /* which tell a leverage to within a factor of two or so */
    static const double LEAST_DRAW = 0.01;  /* so that a tiny leverage is never taken by luck */
    static const double MORE_UNCERTAIN = 2; /* as many again as the indicators have asked for */
    normal_system *s = &p->system.normal;
    double *leverage = memset(p->work, 0, (size_t)s->w.count * sizeof *leverage);
    uint64_t random = 1;
    for (int sample = 0; sample < SAMPLES; sample++)
        normal_sample_leverages(s, &random, leverage);
    for (int64_t k = 0; k < p->count; k++) {
        const int64_t line = line_of_member(p, k);
        double *uncertainty = &f->uncertainty[p->system.g.variable[k]];
        if (line >= 0)
            *uncertainty =
                larger(*uncertainty,
                       smaller(leverage[line] / SAMPLES / (LEAST_DRAW + next_uniform(&random)), 1));
    }
    f->uncertain *= MORE_UNCERTAIN;
}

void find_uncertainties(point *p, basis_estimate *f)
{
    /* A second round of sifting costs far more than a few more variables in the first. */
    static const double FOR_SAFETY = 0.2;
    const indicator_scales scales = p->system.scales;
    for (int64_t v = 0; v < p->count; v++)
        f->uncertainty[v] = smaller(f->indicator[v], 1 / f->indicator[v]);
    f->uncertain = UNCERTAIN_PER_UNDECIDED * scales.undecided + FOR_SAFETY * scales.basic_columns;
    if (p->system.has_uneven_leverages)
        raise_uncertainties(p, f);
}
