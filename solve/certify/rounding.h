/* How far the rounding of the data can move each entry of a vertex's vectors. What rests on exact
 * data alone does not move at all. */
#ifndef SOLVE_CERTIFY_ROUNDING_H
#define SOLVE_CERTIFY_ROUNDING_H

#include "solve/certify/vertex.h"

/* Each sets the `rounded_terms` and the `rounding` of a vector that has just been refined: the
 * values or the edge, and the reduced costs of `cost`. */
void lp_weigh_rounding_of_values(lp_vertex *v, lp_vector *x, lp_effort effort);
void lp_weigh_rounding_of_costs(lp_vertex *v, const dd *cost, lp_vector *d, lp_effort effort);

/* Whether more of the column's rows that are at a bound are rounded than exact. It needs the
 * values. */
bool lp_column_is_rounded(const lp_vertex *v, int64_t j);

/* Signs that a slight violation could be magnified. One is a big M: a few roundings of some sum are
 * far from slight. The other is a chain of exact rows, whose values or duals are eight decades
 * below the largest. */
bool lp_has_huge_terms(const lp_vertex *v, bool of_costs);
bool lp_has_exact_chain(const lp_vertex *v);

#endif
