/* Where rows are dependent on paper, a ray may violate one sum by a rounding of all those rows.
 * That lands on whichever is basic, whose own terms may be far smaller. */
#ifndef SOLVE_CERTIFY_RAY_REPAIR_H
#define SOLVE_CERTIFY_RAY_REPAIR_H

#include "solve/certify/vertex.h"

/* These move each such violation to the sum with the most room for it. They are for an edge or a
 * row that has only noise in its way, and spoil the other of the two. False if refinement does not
 * converge. */
bool lp_repair_edge(lp_vertex *v);
bool lp_repair_row(lp_vertex *v);

/* The sum of `line` whose rounding weighs most in the entry that `crossing` belongs to; or -1. */
int64_t lp_roomiest(const lp_vector *line, const lp_vector *crossing, int64_t count);

#endif
