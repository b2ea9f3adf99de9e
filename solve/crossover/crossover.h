/* From an interior point to a basis. The indicators and the point go by variable. */
#ifndef SOLVE_CROSSOVER_CROSSOVER_H
#define SOLVE_CROSSOVER_CROSSOVER_H

#include "solve/simplex/simplex.h"

/* From the slack basis to one that is made of the variables with the largest indicators. */
void crash_from_indicators(simplex *s, const double *indicator);

/* The same where the indicators are from a converged point. One factorisation then takes the place
 * of most pivots. */
void crash_from_sure_indicators(simplex *s, const double *indicator);

/* After that, and once the non-basic variables are placed: on to an optimal basis. */
void cross_over(simplex *s, const interior_point *from);

#endif
