/* Iterative refinement of the solves with a basis, with residuals in double-double.
 *
 * Variables 0 to n - 1 are the problem's columns, and variable n + i is minus the activity of row
 * i, so that [A I] x = 0. Nothing here is scaled. */
#ifndef SOLVE_CERTIFY_REFINE_H
#define SOLVE_CERTIFY_REFINE_H

#include "base/dd.h"
#include "lp/problem.h"

/* x <- B^-1 x or B^-T x, to a few digits at least. Column k of B is that of variable basic[k]. */
typedef void lp_solve_fn(void *user, bool transposed, dd *x);

typedef struct lp_basis {
    const lp_problem *problem;
    const int64_t *basic;
    lp_solve_fn *solve;
    void *user;
    uint64_t random;
    int thorough_samples;
    bool out_of_memory;
    dd *correction, *sample, *multipliers; /* m each */
    double *work;                          /* n + m */
} lp_basis;

/* Values or reduced costs, of all n + m variables. */
typedef struct lp_vector {
    dd *value;
    /* The size of the sum that gives each, for a row's value and a column's reduced cost; else 0.
     */
    double *terms;
    /* How far each moves if every term of every equation changes by its own size, at random. A
     * relative error e in the data or in the arithmetic moves it by about e times that. */
    double *sensitivity;
    /* The same two, counting only the terms that are rounded data. solve/certify/rounding.h finds
     * them. */
    double *rounded_terms, *rounding;
    bool is_all_rounded;  /* in every sum, most of the terms are */
    bool is_undetermined; /* much of it may be the rounding, so only far smaller entries count as
                             noise */
    bool is_resolved;     /* no entry that rests on exact data alone has its sign in doubt */
} lp_vector;

/* The share of its `sensitivity` below which a number may be the noise of double-double, and the
 * share of its `rounding` below which it may come from rounding the data to doubles. Each leaves
 * room for an estimate that is too low. */
#define LP_ARITHMETIC_NOISE 0x1p-90
#define LP_DATA_NOISE 0x1p-49

/* These mark a failure in `memory`. */
lp_basis lp_basis_create(const lp_problem *problem, const int64_t *basic, arena *memory);
lp_vector lp_vector_create(const lp_problem *problem, arena *memory);

void lp_basis_discard_work_space(const lp_basis *b);

/* From a half to 1 in size, and of either sign. */
static inline double lp_random_share(lp_basis *b)
{
    const double draw = next_uniform(&b->random);
    return draw < 0.5 ? draw - 1 : draw;
}

/* A thorough estimate of the sensitivities takes more samples, and includes the columns' reduced
 * costs, which otherwise have just their terms. */
typedef enum lp_effort { LP_QUICK, LP_THOROUGH } lp_effort;

/* The basic values that go with the non-basic ones in x; and the reduced costs that go with `cost`.
 * Noise of the arithmetic comes out as zero. False if the solves are too poor to converge. */
bool lp_refine_values(lp_basis *b, lp_vector *x, lp_effort effort);
bool lp_refine_reduced_costs(lp_basis *b, const dd *cost, lp_vector *d, lp_effort effort);

/* Raises each entry of `moves` to how far a random change of the equations moves that value, or
 * with `of_costs` that reduced cost. `terms` has the size of each sum's change. Both go by
 * variable. */
void lp_sample_moves(lp_basis *b, bool of_costs, const double *terms, double *moves);

#endif
