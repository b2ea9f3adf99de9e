/* The file that bu-solve --solution writes. docs/solve.md defines it. */
#ifndef SOLVE_PROGRAM_SOLUTION_H
#define SOLVE_PROGRAM_SOLUTION_H

#include <stdio.h>

#include "lp/run.h"

/* The caller checks the stream for write errors. */
bu_status solution_write(FILE *file, const lp_problem *problem, const lp_outcome *outcome,
                         lp_answer answer, bu_error *error);

/* A line of this or another of bu-solve's CSV files. A NaN is an empty field. */
void solution_put_line(FILE *file, const char *kind, const char *name, const double *numbers,
                       int count);

#endif
