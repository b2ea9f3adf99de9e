/* How likely each group is to be basic, from the thetas alone.
 *
 * A group's leverage in the normal equations tends to 1 if it is basic and to 0 if not, and the
 * leverages add up to the number of rows. For a core of random entries of size 1, leverage is
 * indicator / (1 + indicator), where the indicator are theta over one scale for the columns and
 * another for the rows. Their ratio is the number of basic columns. */
#ifndef SOLVE_BARRIER_INDICATORS_H
#define SOLVE_BARRIER_INDICATORS_H

#include "solve/barrier/lines.h"

typedef struct indicator_scales {
    double column, row; /* the thetas that have them */
    double basic_columns;
    double undecided; /* the sum of leverage (1 - leverage) */
} indicator_scales;

/* Searches from `near`, a column's theta. */
indicator_scales find_indicator_scales(const grouping *g, const double *theta, double near);

#endif
