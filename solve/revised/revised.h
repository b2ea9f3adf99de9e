/* The general revised simplex method, with any scheme of libbu on any device. */
#ifndef SOLVE_REVISED_REVISED_H
#define SOLVE_REVISED_REVISED_H

#include "lp/run.h"

#define REVISED_SCHEME "active" /* unless the options name another */

bu_status revised_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                        bu_error *error);

#endif
