/* The programs under mpirun. Rank 0 runs the program, and alone prints and writes. The others wait
 * for tableaus to take a share of. */
#ifndef SOLVE_PROGRAM_RANKS_H
#define SOLVE_PROGRAM_RANKS_H

#include "solve/driver/driver.h"

/* Runs `program` on rank 0, or without MPI if no launcher started us. Returns the exit code. */
int ranks_main(int argc, char **argv, int (*program)(int, char **));

/* NULL without a launcher. */
const struct communicator *ranks_communicator(void);
int ranks_count(void);

/* Says that a method leaves the other ranks idle, if there are any. */
void ranks_warn_unused(const char *method);

/* solve_by_plan, and a tableau on all ranks if the request has them. They get a stored matrix
 * whole, and of a generated one only the recipe. */
bu_status ranks_solve_by_plan(const solve_request *given, const solve_plan *plan,
                              solve_result *result, bu_error *error);

/* The same for the tableau method, as a sweep calls it. */
bu_status ranks_solve_tableau(const lp_problem *p, const lp_options *options, lp_outcome *outcome,
                              bu_error *error);

#endif
