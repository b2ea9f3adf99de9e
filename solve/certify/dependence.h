/* Rows that are dependent on paper are not quite so once their data are rounded. What is left of
 * their combination is noise, and a pivot on it would make that noise one more constraint. */
#ifndef SOLVE_CERTIFY_DEPENDENCE_H
#define SOLVE_CERTIFY_DEPENDENCE_H

#include "solve/certify/vertex.h"

/* The vertex's row is a combination of the problem's. An entry of it is noise if a change of the
 * rounded rows within the tolerance could make it zero. */
typedef struct lp_combination {
    bool has_pivot;   /* an entry that is no noise could mend the row's violation */
    bool has_way_out; /* so could noise that is large enough to lead out of an ill-conditioned basis
                       */
    bool has_entries; /* an entry that is no noise belongs to a variable that is not fixed */
    double margin;    /* the violation without the noise, as a share of the right-hand sides */
    double
        noise_effect; /* about the most that the noise adds to the row, at a point of this size */
} lp_combination;

lp_combination lp_survey_row(const lp_vertex *v);

/* Then the variable is held at its bound by the others, and so is in the way of nothing. */
static inline bool lp_is_dependent(const lp_vertex *v, lp_combination row)
{
    return !row.has_pivot && fabs(row.margin) <= v->problem->tolerance;
}

/* Then the edge is a ray on paper, such as one between columns that are dependent. */
bool lp_only_noise_blocks_edge(const lp_vertex *v);

/* Lets the edge pass each variable that is dependent and that only noise drives into its bound. It
 * spoils the row. */
void lp_excuse_dependent_blocks(lp_vertex *v);

/* Whether changing the rounded rows by this share could make the basis singular. It spoils the edge
 * and the row. */
bool lp_basis_is_singular_within(lp_vertex *v, double share);

#endif
