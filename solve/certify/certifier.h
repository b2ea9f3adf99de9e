/* The state of a certification. Private to this folder. */
#ifndef SOLVE_CERTIFY_CERTIFIER_H
#define SOLVE_CERTIFY_CERTIFIER_H

#include "solve/certify/certify.h"
#include "solve/certify/negligible.h"
#include "solve/certify/prove.h"

/* An answer that is only used if no better one is reached. */
typedef struct reserve {
    lp_proof proof;
    double objective;
    lp_answer point;        /* its values and duals, and an optimum's basis */
    lp_violation_kind tail; /* that is being followed */
    int64_t pivots;         /* when that began */
    bool may_rest_on_noise; /* of a Farkas ray */
    bool has_had_tail;      /* even if it has since led to larger violations */
} reserve;

/* How far rounded data may be shifted. */
typedef enum allowance {
    FEW_ROUNDINGS,
    THE_TOLERANCE,
    EXACT_ROWS_TOO, /* by a few roundings. A share of 1 - 1e-20 is written as 1, which only looks
                       exact */
    NEGLIGIBLE      /* never used for a shift, but to tell whether the last is justified */
} allowance;

/* The largest violation of one kind, in the course of the repairs beside a big M. */
typedef struct repaired_side {
    double first;
    bool has_fallen;
} repaired_side;

typedef struct big_m_repairs {
    int count;
    double objective; /* before them. This and the rest are only found on a large problem. */
    repaired_side primal, dual;
    bool are_idle; /* they only move rounding errors about */
} big_m_repairs;

typedef struct certifier {
    simplex *s;
    lp_vertex vertex;
    bool has_vertex; /* it has taken its data */
    lp_answer answer;
    certify_mode mode, next_mode; /* the second differs once the solve is to start again */

    bool has_ray;         /* an improving one is in the answer, and only wants a feasible point */
    bool ray_is_hidden;   /* it gains less than its rounding to doubles can show */
    allowance shifted_by; /* the most that has been needed */
    reserve near_optimum;
    reserve farkas_ray;   /* of a problem that is infeasible by less than the tolerance */
    lp_answer last_point; /* the values and duals of the last vertex that was found */
    bool has_last_point;
    uint8_t *rays_of; /* each variable, that the simplex or the extended one has found */
    big_m_repairs repairs;
    int undone_shifts, far_bound_resets;

    dd *origin; /* of the model, by variable */
    double primal_scale, dual_scale;
    bool *set_aside;  /* by variable: left for the extended simplex */
    bool *is_dropped; /* by variable: the slack of an equation that depends on the others */
} certifier;

static inline bool certifier_is_done(const certifier *v)
{
    return v->next_mode != v->mode || v->s->run.outcome->verdict != LP_RUNNING ||
           v->s->form->error.status != BU_OK;
}

/* True once the variable has had so many that the shifts for some rays must be undoing each other.
 */
static inline bool count_ray(certifier *v, int64_t variable)
{
    enum { MOST_RAYS = 20 };
    return ++v->rays_of[variable] > MOST_RAYS;
}

static inline void note_shift(certifier *v, allowance needed)
{
    v->shifted_by = needed > v->shifted_by ? needed : v->shifted_by;
}

/* Then the optimum is as good as found, and a strict proof is only worth a little more work. */
static inline bool only_tail_is_left(const certifier *v)
{
    return v->near_optimum.proof.grade && v->near_optimum.tail == LP_TAIL;
}

/* That work, in multiply-adds: some hundredths of a second. */
#define WORK_FOR_TAIL 3e6

/* About the work of the extended simplex's first factorisation. */
static inline double extended_start_work(const certifier *v)
{
    enum { PASSES_A_COLUMN = 4 }; /* over the rows */
    return (double)v->s->lp.m * (double)min64(v->s->lp.m, v->s->lp.n) * PASSES_A_COLUMN;
}

/* verdict.c and rays.c */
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
/* If flips to the other bounds cannot mend the row's violation, makes them all. The vertex must
 * then be found anew. */
bool flips_along_row(lp_vertex *at);
/* Whether the edge's gain is mere rounding, and has been shifted away. Leaves the tidied edge in
 * the answer. */
bool shifts_gain_away(certifier *v);

/* conclusion.c */
void conclude(certifier *v, lp_verdict verdict, lp_proof proof);
/* Ends a run that has reached no verdict: with a proof in reserve, or as failed. */
void conclude_from_reserve(certifier *v);
/* The first takes the answer into the reserve, and the second holds the vertex against that. */
void keep_near_optimum(certifier *v, lp_proof proof, double objective, lp_violation_kind kind);
void challenge_near_optimum(certifier *v, lp_violations primal, lp_violations dual,
                            lp_violation_kind kind);

/* noise.c */
/* Whether an optimum has large duals, from a basis that is singular to within the tolerance. */
bool may_rest_on_noise(certifier *v, lp_proof proof);
/* Whether the first attempt has come to such a basis at all. It spoils the edge and the row. */
bool basis_may_be_noise(certifier *v);
/* These end the certification with no verdict, if another attempt is still to be had. The second is
 * for a problem that the noise seems to leave with no feasible point. */
bool suspect_noise(certifier *v);
bool suspect_lack_of_interior(certifier *v);
/* Whether the vertex's row, as a Farkas ray, proves less than widened rows would take away. */
bool ray_may_rest_on_noise(const certifier *v, lp_proof proof);
/* These come before the simplex's first pivot. */
void drop_dependent_equations(certifier *v);
void widen_rounded_rows(certifier *v);
/* Before a vertex's violations are magnified, since that of a dependent equation would lead to a
 * pivot on noise. */
finding examine_equations(certifier *v);
void shift_dropped_equations(certifier *v);
/* The same for columns. A ray on paper that gains less than the tolerance gains nothing: to follow
 * it would end in a false verdict of unbounded, or in a pivot on noise. */
finding examine_columns(certifier *v);
bool shifts_gain_of_ray_away(certifier *v);
bool gain_is_due_to_shifts(const lp_vertex *at);

/* large_numbers.c. Each returns whether it has acted on a vertex whose violations are slight, and
 * then says what follows. */
bool repairs_beside_big_m(certifier *v, finding *found);
bool resets_far_bounds(certifier *v, finding *found);
/* Beside values so large that the whole objective is within their rounding, any error looks small.
 */
bool objective_is_lost(const lp_vertex *at, lp_proof proof, double objective);

/* shifting.c: moving rows' bounds and columns' costs by what rounding may have done to them. */
/* Moves the bound of a row to its violating value, if that is allowed. */
bool shift_own_bound(lp_vertex *v, int64_t j, allowance allowed);
/* Removes the slight violations that a strict proof allows. */
void shift_roundings_away(lp_vertex *v);
/* The most of the row's infeasibility that shifts can make up for. */
double most_bound_shift(const lp_vertex *v, allowance allowed);
/* These make the infeasibility vanish, if such small shifts will do. The first leaves the row some
 * room `to_spare`, as far as it can. */
bool shift_bounds_for_row(lp_vertex *v, allowance allowed, double to_spare);
bool shift_costs_for_edge(lp_vertex *v, allowance allowed);
/* How far WIDEN_ROWS moves a bound of slack j outwards. */
double widening_of(const lp_vertex *v, int64_t j, bool upper);
lp_flaw largest_bound_shift(const lp_vertex *v);
/* Takes back each shift that is too large for the terms that its sum has now. False if there is
 * none. */
bool undo_large_shifts(lp_vertex *v, allowance allowed);

/* lp_refinement.c */
/* Takes the simplex's values into the vertex. */
void read_point(certifier *v);
/* And its reduced costs, for a vertex that may never be refined. */
void read_duals(certifier *v);
/* Puts the vertex's basis into an answer. */
void report_basis(certifier *v, lp_answer to);
/* Poses the model around the vertex, with its infeasibilities magnified. False if it has none. */
bool pose_refined_lp(certifier *v);
/* Lets the vertex be refined through the form. */
lp_solve_fn solve_by_form;

/* extended.c */
void run_extended(certifier *v);

#endif
