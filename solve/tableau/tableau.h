/* The general simplex method on a compact tableau, with delayed pivots. */
#ifndef SOLVE_TABLEAU_TABLEAU_H
#define SOLVE_TABLEAU_TABLEAU_H

#include "lp/run.h"

/* options->basis.device may list several devices. With options->comm, every rank calls this with
 * the same problem, pricing, delay and pivot limit, and holds its share of the columns. */
bu_status tableau_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                        bu_error *error);

#endif
