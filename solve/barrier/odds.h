/* How likely each group is to be basic, from the thetas alone.
 *
 * A group's leverage in the normal equations tends to 1 if it is basic and to 0 if not, and the
 * leverages add up to the number of rows. For a core of random entries of size 1, leverage is
 * odds / (1 + odds), where the odds are theta over one scale for the columns and another for the
 * rows. Their ratio is the number of basic columns. */
#ifndef SOLVE_BARRIER_ODDS_H
#define SOLVE_BARRIER_ODDS_H

#include "solve/barrier/lines.h"

typedef struct even_odds {
    double column, row; /* the thetas that have them */
    double basic_columns;
    double undecided; /* the sum of leverage (1 - leverage) */
} even_odds;

/* Searches from `near`, a column's theta. */
even_odds find_even_odds(const grouping *g, const double *theta, double near);

#endif
