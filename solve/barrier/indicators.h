/* Basis indicators: how likely each group is to be basic, from the thetas alone.
 *
 * A group's leverage, theta m^T (M Theta M^T)^-1 m for its column m, tends to 1 if it is basic and
 * to 0 if not, and the leverages add up to the number of rows. They are costly to compute. But for
 * a core of random entries of size 1, the leverage is close to q / (1 + q), where the indicator q
 * is theta over a scale. The columns share one scale, and the rows another. The ratio of the two
 * scales is the number of basic columns. */
#ifndef SOLVE_BARRIER_INDICATORS_H
#define SOLVE_BARRIER_INDICATORS_H

#include "solve/barrier/lines.h"

typedef struct indicator_scales {
    double column, row; /* the thetas whose indicator is 1 */
    double basic_columns;
    double undecided; /* the sum of leverage (1 - leverage) */
} indicator_scales;

/* Searches from `near`, a column's theta. */
indicator_scales find_indicator_scales(const grouping *g, const double *theta, double near);

#endif
