/* The baseline solver of Shah et al.: phase 2 of the revised simplex method from the slack basis,
 * with Dantzig's rule and the first minimum on ties. Every vector stays on the device. */
#ifndef RSM_MINIMAL_H
#define RSM_MINIMAL_H

#include "lp/run.h"

/* Takes a dense problem of the form A x <= b, x >= 0 with b >= 0; any other is BU_UNSUPPORTED.
 * "optimal" and "unbounded" have passed lp/check.h. */
bu_status minimal_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                        bu_error *error);

/* BU_OK if the problem has that form. */
bu_status minimal_accepts(const lp_problem *problem, bu_error *error);

#endif
