/* From an interior point to a basis. The indicators and the point go by variable. */
#ifndef SOLVE_CROSSOVER_CROSSOVER_H
#define SOLVE_CROSSOVER_CROSSOVER_H

#include "solve/simplex/simplex.h"

/* Of a variable's distance from its bound and its reduced cost, the smaller is taken for zero. The
 * indicators cannot tell: they make just m variables likely, however degenerate the optimum is. */
static inline bool is_at_bound(const scaled_model *lp, const interior_point *at, int64_t v)
{
    return smaller(at->value[v] - lp->lower[v], lp->upper[v] - at->value[v]) <=
           fabs(at->reduced[v]);
}

/* From the slack basis to one that is made of the variables with the largest indicators. */
void crash_from_indicators(simplex *s, const double *indicator);

/* The same where the indicators are from a converged point. One factorisation then takes the place
 * of most pivots. */
void crash_from_sure_indicators(simplex *s, const double *indicator, const interior_point *at);

/* After that, and once the non-basic variables are placed: on to an optimal basis. */
void cross_over(simplex *s, const interior_point *from);

#endif
