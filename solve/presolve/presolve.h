/* Presolve takes rows and columns out of a sparse problem, and postsolve carries a basis of what is
 * left back to it.
 *
 * Neither gives a verdict. A reduction that would show the problem to have no optimum is not made,
 * and the basis is only a start for the simplex on the original. So an error here, as of rounding,
 * can cost pivots but cannot change an answer. */
#ifndef SOLVE_PRESOLVE_PRESOLVE_H
#define SOLVE_PRESOLVE_PRESOLVE_H

#include "lp/run.h"

typedef struct presolver presolver;

/* Makes `reduced`, which is a minimisation with the original's objective, or with minus that. It
 * ends early if `run` meets a limit. Call presolver_free and lp_destroy whatever the result. */
bu_status presolve(const lp_problem *original, lp_run *run, presolver **made, lp_problem *reduced,
                   bu_error *error);
void presolver_free(presolver *p);

/* The values, the duals and the basis. It has as many basic variables as rows if `from` has. */
bu_status postsolve(const presolver *p, const lp_problem *reduced, lp_answer from, lp_answer to,
                    bu_error *error);

#endif
