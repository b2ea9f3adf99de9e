/* Solves a problem, whose A is stored, by the method that choose_method has given. */
#ifndef SOLVE_METHODS_H
#define SOLVE_METHODS_H

#include "solve/choose.h"

/* SOLVE_AUTO tries sifting and then takes the barrier method. It becomes the one that ends. */
bu_status solve_by(solve_method *method, const lp_problem *problem, const lp_options *given,
                   lp_outcome *outcome, bu_error *error);

/* The revised or the tableau method, whichever suits. */
lp_solver_fn best_simplex;

#endif
