/* A change of row i by a share e of its terms moves the optimum by about e |y_i| times those terms.
 */
#ifndef SOLVE_DRIVER_SENSITIVITY_H
#define SOLVE_DRIVER_SENSITIVITY_H

#include "lp/run.h"

/* If a verdict hangs on the last digits of rounded data, says so in the outcome's reason, with the
 * names of the rows for an optimum. False if memory runs out. */
bool report_sensitivity(const lp_problem *p, lp_answer answer, lp_outcome *outcome);

#endif
