/* How the answer to a restricted LP violates the variables outside the working set. A violation is
 * the share of its terms by which a value or a reduced cost is on the wrong side, so it does not
 * depend on the units. At an optimum, the other variables get their distance from a violation, as a
 * number from 0 to -1. */
#ifndef SOLVE_SIFTING_VIOLATIONS_H
#define SOLVE_SIFTING_VIOLATIONS_H

#include "solve/sifting/restricted.h"
#include "solve/stage/stage.h"

/* A sum that lies on its bound counts as violated, since rounding may hide which side it is on. */
double violation_of(dd value, double terms, double lower, double upper);
/* The same for the reduced cost of column j at the value x, times `sense`. */
double violation_of_column(const lp_problem *p, int64_t j, double x, lp_sums reduced, double sense);

/* `violations` goes by variable. Each of these marks a lack of memory in restricted->lp.memory. */

/* Completes the optimum to a solution of the whole problem. If nothing is violated, it is checked.
 */
lp_proof find_violations_of_optimum(const working_set *set, restricted_lp *restricted,
                                    double *violations);
/* The columns that may make an infeasible restricted LP feasible. */
void find_violations_of_farkas_ray(const working_set *set, restricted_lp *restricted,
                                   double *violations);
/* The basic singletons that block the ray of an unbounded one. */
void find_violations_of_ray(const working_set *set, restricted_lp *restricted, double *violations);

int64_t count_violations(const lp_problem *p, const double *violations);

/* The estimate that this basis will last, and is least sure where it is nearest to being violated.
 * The estimate's `row` is set already. */
void estimate_from_basis(const lp_problem *p, const lp_basis_status *basis,
                         const double *violations, basis_estimate to);

#endif
