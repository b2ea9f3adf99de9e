/* Rows that are dependent on paper are not quite so in doubles. Each function here may spoil the
 * vertex's row and edge, apart from the one that it is for. */
#ifndef SOLVE_CERTIFY_DEPENDENCE_H
#define SOLVE_CERTIFY_DEPENDENCE_H

#include "solve/certify/vertex.h"

/* A ray may violate one sum by a rounding of all those rows. That lands on whichever is basic,
 * whose own terms may be far smaller. These move each such violation to the sum with the most room
 * for it. They are for an edge or a row that has only noise in its way. False if refinement does
 * not converge. */
bool lp_repair_edge(lp_vertex *v);
bool lp_repair_row(lp_vertex *v);

typedef struct lp_repair {
    int64_t leaving, slack;
} lp_repair;

/* A basis may be regular only through that rounding, which then acts as one more constraint. True
 * if this one is, with an exchange that mends it. */
bool lp_find_dependence(lp_vertex *v, lp_repair *repair);

#endif
