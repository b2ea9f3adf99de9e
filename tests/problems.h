/* Small problems for the tests, and stock GLPK as their judge. */
#ifndef TESTS_PROBLEMS_H
#define TESTS_PROBLEMS_H

#include "gen/gen.h"
#include "lp/run.h"

int pick(uint64_t *state, int least, int most);
/* Whether this CPU can run it. */
bool has_kernel_set(const char *name);
/* Changes the form in which a dense A is held. */
void make_sparse(lp_problem *p);

/* Up to `largest` rows and columns of small integers: degenerate, with every kind of bound, and
 * with empty and repeated rows. Odd seeds are held sparse. Each verdict is common. */
lp_problem random_problem(uint64_t seed, int largest);

/* With any number of basic variables, in the problem's memory. */
lp_basis_status *random_basis(lp_problem *p, uint64_t seed);

/* Maximise c . x subject to A x <= b, x >= 0. */
lp_problem standard_problem(int m, int n, const double *a, const double *b, const double *c);
lp_problem generated_problem(gen_spec spec);
/* Of a sparse family, and held sparse. */
lp_problem sparse_generated(gen_family family, int64_t m);

/* Beale's example, on which Dantzig's rule can cycle. Its optimum is 0.05. */
lp_problem beale_problem(void);
/* The cube on which Dantzig's rule visits every vertex. Its optimum is 5^n. */
lp_problem klee_minty_problem(int n);

lp_outcome solved_by(lp_solver_fn *solver, const lp_problem *p, lp_options options);

/* These fail the test unless the verdict and the optimum are stock GLPK's. */
void require_stock_outcome(const lp_problem *p, const lp_outcome *ours, const char *what);
lp_outcome require_stock_answer(lp_solver_fn *solver, const lp_problem *p, lp_options options,
                                const char *what);

#endif
