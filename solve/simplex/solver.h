/* A whole solve. docs/verdicts.md explains its stages. Private to the simplex. */
#ifndef SOLVE_SIMPLEX_SOLVER_H
#define SOLVE_SIMPLEX_SOLVER_H

#include "lp/prove.h"
#include "solve/simplex/simplex.h"

/* A proof that is only used if no better one is reached. */
typedef struct reserve {
    lp_proof proof;
    double objective;
    double *values, *duals;
} reserve;

typedef struct solver {
    simplex s;
    lp_vertex vertex;
    lp_answer answer;

    bool has_ray; /* an improving one is in the answer, and only wants a feasible point */
    reserve near_optimum, slight_infeasibility;
    int retractions, retreats, scruples;

    dd *origin; /* of the model, by variable */
    double value_zoom, cost_zoom;
    bool *set_aside; /* by variable: left for the extended simplex */
} solver;

static inline bool solver_is_over(const solver *v)
{
    return v->s.run.outcome->verdict != LP_RUNNING || v->s.form->error.status != BU_OK;
}

/* verdict.c */
typedef enum finding {
    CONCLUDED,
    DATA_CHANGED, /* bounds or costs of the vertex have moved, so it must be found anew */
    NEEDS_PIVOT,
    DEAD_END
} finding;

/* Each needs the vertex's values and reduced costs, and the last two also its row or its edge. */
finding judge_vertex(solver *v);
finding judge_row(solver *v);
finding judge_edge(solver *v);
void conclude(solver *v, lp_verdict verdict, lp_proof proof);
/* Ends a run that has reached no verdict: with a proof in reserve, or as failed. */
void conclude_from_reserve(solver *v);

/* leeway.c: moving rows' bounds and columns' costs by what rounding may have done to them. */
typedef enum allowance { FEW_ROUNDINGS, FILE_ROUNDING } allowance;
/* Takes the slight violations that a strict proof allows out of the way. */
void absorb_roundings(lp_vertex *v);
/* The most of the row's violation that leeway can make up for. */
double leeway_of_row(const lp_vertex *v, allowance allowed);
/* These make the violation vanish, if so little leeway will do. */
bool forgive_row(lp_vertex *v, allowance allowed);
bool forgive_edge(lp_vertex *v);
/* Takes back leeway that is too much for the terms that its sum has now. False if there is none. */
bool retract_leeway(lp_vertex *v, allowance allowed);

/* zoom.c */
/* Takes the simplex's values into the vertex. */
void read_point(solver *v);
/* Puts the vertex's basis into the answer. */
void report_basis(solver *v);
/* Poses the model around the vertex, with its violations magnified. False if it has none. */
bool zoom_in(solver *v);
/* Lets the vertex be refined through the form. */
lp_solve_fn solve_by_form;

/* extended.c */
void run_extended(solver *v);

#endif
