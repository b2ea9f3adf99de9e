/* The state of a certification. Private to this folder. */
#ifndef SOLVE_CERTIFY_CERTIFIER_H
#define SOLVE_CERTIFY_CERTIFIER_H

#include "solve/certify/prove.h"
#include "solve/simplex/simplex.h"

/* A proof that is only used if no better one is reached. */
typedef struct reserve {
    lp_proof proof;
    double objective;
    double *values, *duals;
} reserve;

typedef struct certifier {
    simplex *s;
    lp_vertex vertex;
    lp_answer answer;

    bool has_ray; /* an improving one is in the answer, and only wants a feasible point */
    reserve near_optimum, slight_infeasibility;
    int undone_shifts, far_bound_resets, big_m_repairs;

    dd *origin; /* of the model, by variable */
    double primal_scale, dual_scale;
    bool *set_aside; /* by variable: left for the extended simplex */
} certifier;

static inline bool certifier_is_done(const certifier *v)
{
    return v->s->run.outcome->verdict != LP_RUNNING || v->s->form->error.status != BU_OK;
}

/* verdict.c */
typedef enum finding {
    CONCLUDED,
    DATA_CHANGED, /* bounds or costs of the vertex have moved, so it must be found anew */
    NEEDS_PIVOT,
    DEAD_END
} finding;

/* Each needs the vertex's values and reduced costs, and the last two also its row or its edge. */
finding judge_vertex(certifier *v);
finding judge_row(certifier *v);
finding judge_edge(certifier *v);
void conclude(certifier *v, lp_verdict verdict, lp_proof proof);
/* Ends a run that has reached no verdict: with a proof in reserve, or as failed. */
void conclude_from_reserve(certifier *v);

/* shifting.c: moving rows' bounds and columns' costs by what rounding may have done to them. */
typedef enum allowance { FEW_ROUNDINGS, FILE_ROUNDING } allowance;
/* Removes the slight violations that a strict proof allows. */
void shift_roundings_away(lp_vertex *v);
/* The most of the row's infeasibility that shifts can make up for. */
double most_bound_shift(const lp_vertex *v, allowance allowed);
/* These make the infeasibility vanish, if such small shifts will do. */
bool shift_bounds_for_row(lp_vertex *v, allowance allowed);
bool shift_costs_for_edge(lp_vertex *v);
/* Takes back each shift that is too large for the terms that its sum has now. False if there is
 * none. */
bool undo_large_shifts(lp_vertex *v, allowance allowed);

/* lp_refinement.c */
/* Takes the simplex's values into the vertex. */
void read_point(certifier *v);
/* Puts the vertex's basis into the answer. */
void report_basis(certifier *v);
/* Poses the model around the vertex, with its infeasibilities magnified. False if it has none. */
bool pose_refined_lp(certifier *v);
/* Lets the vertex be refined through the form. */
lp_solve_fn solve_by_form;

/* extended.c */
void run_extended(certifier *v);

#endif
