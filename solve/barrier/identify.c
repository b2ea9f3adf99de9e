#include "solve/barrier/identify.h"

#include <string.h>

#include "base/vectors.h"

/* Only one member of a group can be basic. A tie goes to the last, so to any slack. */
void find_indicators(point *p, const scaled_model *lp, basis_estimate *f)
{
    static const double LIKELIER_OUT = 0.5; /* any indicator a little below 1 would do */
    const grouping *g = &p->system.g;
    const bound_side l = p->sides[LOWER], u = p->sides[UPPER];
    double *best = memset(p->work, 0, (size_t)g->groups * sizeof *best);
    for (int64_t k = 0; k < p->count; k++) {
        const int64_t v = g->variable[k], group = group_of(g, k);
        const double indicator =
            p->theta[k] * factor_in_group(g, k) * factor_in_group(g, k) /
            (group < g->columns ? p->system.scales.column : p->system.scales.row);
        const bool is_lower = !has_bound(u, k) || (has_bound(l, k) && l.slack[k] < u.slack[k]);
        f->indicator[v] = indicator;
        f->resting[v] = is_lower == (v < lp->n) ? LP_AT_LOWER : LP_AT_UPPER;
        best[group] = larger(best[group], indicator);
    }
    for (int64_t k = p->count - 1; k >= 0; k--) {
        double *indicator = &f->indicator[g->variable[k]];
        if (*indicator < best[group_of(g, k)])
            *indicator = smaller(*indicator, LIKELIER_OUT);
        else
            best[group_of(g, k)] = INFINITY;
    }
}

static void find_only_rows(const grouping *g, const scaled_model *lp, int32_t *row)
{
    for (int32_t i = 0; i < lp->m; i++)
        row[lp->n + i] = i;
    for (int64_t k = 0; k < g->members; k++)
        row[g->variable[k]] = (int32_t)max64(group_of(g, k) - g->columns, -1);
}

/* The line of member k, or -1. */
static int64_t line_of_member(const point *p, int64_t k)
{
    const lines *w = &p->system.normal.w;
    const int64_t line = group_of(&p->system.g, k) - (w->are_rows ? p->system.g.columns : 0);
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

void find_uncertainties(point *p, const scaled_model *lp, basis_estimate *f)
{
    /* A second round of sifting costs far more than a few more variables in the first. */
    static const double FOR_SAFETY = 0.2;
    const indicator_scales scales = p->system.scales;
    find_only_rows(&p->system.g, lp, f->row);
    for (int64_t v = 0; v < lp->n + lp->m; v++)
        f->uncertainty[v] = smaller(f->indicator[v], 1 / f->indicator[v]);
    f->uncertain = UNCERTAIN_PER_UNDECIDED * scales.undecided + FOR_SAFETY * scales.basic_columns;
    if (p->system.has_uneven_leverages)
        raise_uncertainties(p, f);
}
