/* Values that decay, as the tail of a distribution does, may never be right against their own
 * terms. Their errors are negligible beside the largest values, though. To be so, an error must be
 * below a few roundings of the largest value in the problem's own units and in the scaled model
 * too, and no cost may make much of it. The same goes for reduced costs. */
#ifndef SOLVE_CERTIFY_NEGLIGIBLE_H
#define SOLVE_CERTIFY_NEGLIGIBLE_H

#include "solve/certify/vertex.h"

/* Sets v->negligible for the present values and reduced costs. */
void lp_find_negligible(lp_vertex *v);

/* The worst kind of violation that a vertex has, from the mildest on. */
typedef enum lp_violation_kind {
    LP_TOLERABLE, /* small, and within the tolerance of rounded data */
    LP_TAIL, /* negligible, in a sum whose terms are small too; with exact data, far below that */
    LP_EXACT_TAIL, /* the same with exact data, which may yet prove to be a chain that magnifies it
                    */
    LP_INTOLERABLE
} lp_violation_kind;

/* Unless they are intolerable, it also calls the function above. */
lp_violation_kind lp_classify_violations(lp_vertex *v);

#endif
