/* Rounded bounds that cross by less than the tolerance are meant to be equal. */
#ifndef SOLVE_DRIVER_CROSSED_BOUNDS_H
#define SOLVE_DRIVER_CROSSED_BOUNDS_H

#include "lp/run.h"

/* Gives p, a view of a problem, its own bounds, in which such pairs meet. Returns the pair that has
 * crossed furthest, whose share is 0 if none has. A failure is marked in `memory`. */
lp_flaw join_crossed_bounds(lp_problem *p, arena *memory);

/* Enters that pair into the outcome of the view. If other bounds still cross, names them instead.
 */
void report_crossed_bounds(const lp_problem *p, lp_flaw joined, lp_outcome *outcome);

#endif
