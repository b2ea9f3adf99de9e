/* What a part's answer shows to be wrong with the variables outside the working set. A fault is
 * positive, and the larger the worse; it does not depend on the units. At an optimum, the other
 * variables get their distance from a fault, from 0 to -1. */
#ifndef SOLVE_SIFTING_FAULTS_H
#define SOLVE_SIFTING_FAULTS_H

#include "solve/sifting/subproblem.h"

/* By what share of its terms a sum is outside its bounds, or if negative inside them. A tie counts
 * too, since rounding may hide which side it is on. */
double fault_of(dd value, double terms, double lower, double upper);
/* The same for the reduced cost of column j at the value x, times `sense`. */
double fault_of_column(const lp_problem *p, int64_t j, double x, lp_sums reduced, double sense);

/* `faults` goes by variable. Each marks a lack of memory in part->lp.memory. */

/* Completes the part's optimum to a solution of the whole. Without a fault, that is checked. */
lp_proof find_faults_of_optimum(const working_set *set, subproblem *part, double *faults);
/* The columns that may make the part feasible, and the keepers that block its ray. */
void find_faults_of_infeasibility(const working_set *set, subproblem *part, double *faults);
void find_faults_of_ray(const working_set *set, subproblem *part, double *faults);

int64_t count_faults(const lp_problem *p, const double *faults);

#endif
