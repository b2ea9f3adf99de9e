/* Rounds a vertex to an answer in doubles, and has that checked.
 *
 * Decimals such as 0.1 are rounded when they are read, so an entry that is zero on paper comes out
 * as 1e-17 or so, on either side. A test with no absolute floor cannot pass it on the wrong one. So
 * an answer can be tidied: such entries become zero, and such values go to their bounds. */
#ifndef SOLVE_CERTIFY_PROVE_H
#define SOLVE_CERTIFY_PROVE_H

#include "lp/run.h"
#include "solve/certify/vertex.h"

static inline lp_excuses lp_excuses_of(const lp_vertex *v)
{
    return (lp_excuses){v->x.rounded_terms + v->problem->n, v->negligible, v->is_dependent};
}

typedef enum lp_rounding { LP_AS_FOUND, LP_TIDIED } lp_rounding;

/* Fills the values and the duals as they are, even where they violate a bound or have the wrong
 * sign. It does nothing if any is not finite. */
void lp_read_vertex(const lp_vertex *v, lp_answer answer);

/* Fills the values and the duals, tidied if that gives the better proof. The objective is from the
 * values before they are rounded. */
lp_proof lp_prove_optimal(const lp_vertex *v, lp_answer answer, double *objective);

/* The vertex's row as a Farkas ray. The gain is in the units of the row's variable. */
lp_proof lp_prove_infeasible(const lp_vertex *v, lp_rounding rounding, double *duals);

void lp_round_edge(const lp_vertex *v, lp_rounding rounding, double *ray);

/* Fills the values, to go with the ray that the answer has. */
lp_proof lp_prove_unbounded(const lp_vertex *v, lp_answer answer);

#endif
