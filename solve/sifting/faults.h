/* What a part's answer shows to be wrong with the variables outside the working set. A fault is
 * positive, and the larger the worse; it does not depend on the units. At an optimum, the other
 * variables get their distance from a fault, from 0 to -1. */
#ifndef SOLVE_SIFTING_FAULTS_H
#define SOLVE_SIFTING_FAULTS_H

#include "solve/sifting/subproblem.h"

/* `faults` goes by variable. Each marks a lack of memory in part->lp.memory. */

/* Completes the part's optimum to a solution of the whole. Without a fault, that is checked. */
lp_proof find_faults_of_optimum(const working_set *set, subproblem *part, double *faults);
/* The columns that may make the part feasible, and the keepers that block its ray. */
void find_faults_of_infeasibility(const working_set *set, subproblem *part, double *faults);
void find_faults_of_ray(const working_set *set, subproblem *part, double *faults);

int64_t count_faults(const lp_problem *p, const double *faults);

#endif
