/* A change of row i by a share e of its terms moves the optimum by about e |y_i| times those terms.
 */
#ifndef SOLVE_DRIVER_SENSITIVITY_H
#define SOLVE_DRIVER_SENSITIVITY_H

#include "lp/run.h"

/* If an optimum hangs on the last digits of rounded rows, adds their names to the outcome's reason.
 * False if memory runs out. */
bool report_sensitive_rows(const lp_problem *p, lp_answer answer, lp_outcome *outcome);

#endif
