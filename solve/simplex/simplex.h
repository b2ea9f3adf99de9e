/* The general simplex method, primal and dual, over either form. Private to solve/.
 *
 * The primal method shifts whatever bound is in its way, and the dual one whatever cost. Each round
 * of rounds.c puts the true ones back, and picks the method that mends what is then left. Only the
 * dual method on a sparse problem has a phase 1. */
#ifndef SOLVE_SIMPLEX_SIMPLEX_H
#define SOLVE_SIMPLEX_SIMPLEX_H

#include "base/vectors.h"
#include "solve/simplex/entries.h"
#include "solve/simplex/form.h"
#include "solve/stage/stage.h"

/* The basic or the non-basic variables, in the order of T's rows or columns. */
typedef struct side {
    int64_t count;
    const int64_t *variable;
    double *value, *lower,
        *upper;        /* the bounds as shifted. A non-basic value may lie between them */
    double *weight;    /* the squared length of each one's edge, for pricing ... */
    double *reference; /* ... counting the variables that have a 1 here */
    bu_sparse pivot;   /* the pivot's column over the basic side, and its row over the other */
    bu_sparse operand; /* of a product with T, or its result */
    double *work;
} side;

typedef struct breakpoint {
    double ratio, size;
    int64_t at;
} breakpoint;

/* With these, a squared length is right to about a quarter. */
enum { SKETCH_ROWS = 32 };

/* Each candidate's edge, projected on a few random directions. */
typedef struct sketch {
    float *projections;
    double *signs, *products; /* work space */
    int64_t age;              /* pivots since the directions were drawn */
} sketch;

/* The candidates' scores, kept up while pivots change few of them. */
typedef struct ranking {
    double *score;
    double *ceiling[2];    /* of each block of scores, and of each block of those ceilings */
    double dearest_weight; /* up to which a row is put back for what its pivot would cost */
    int64_t misleading;    /* pivots whose weight has not told the entries of their row */
    bool is_current;
} ranking;

/* A value or a reduced cost that is past its bound counts as past it by at most this share of the
 * tolerance, so that Harris's first pass always has some room left. */
#define HARRIS_SHARE 0.9

/* What the pivots have visited: the listed entries of their vectors, and the places of unlisted
 * ones. */
typedef struct effort {
    int64_t pivots, listed, unlisted;
    solve_counts solved; /* the form's, as of the last pivot */
} effort;

static inline int64_t visits_of(effort e)
{
    return e.listed + e.unlisted;
}

/* What stood when long work was cut short. */
typedef struct interruption {
    lp_outcome outcome;
    lp_answer answer;
} interruption;

typedef enum ending { NO_CANDIDATE, FOUND_RAY, STUCK, STOPPED } ending;

typedef struct simplex {
    const solve_task *task;
    form *form;
    scaled_model lp;
    partition order;
    lp_run run;
    const struct pricing_rule *pricing;
    bool is_dual, weights_drifted;

    side basic, nonbasic;
    double *reduced;   /* of the non-basic side */
    double *direction; /* the dual method's: by its sign, which way each non-basic variable would
                          move */
    sketch sketch;
    ranking ranking;
    double *cost; /* as shifted, by variable */

    double tolerance;      /* by which a value or a reduced cost may be on the wrong side */
    double smallest_pivot; /* smaller entries of T are taken for rounding noise */
    double perturbation;   /* relative */
    double long_step;      /* the dual method's last, if it flipped any bounds */
    int64_t stalled, rejected, poor_pivots, forced_rebuilds, round_began;
    form_wear wear;
    effort effort, weighed; /* the second: when a rival was last asked */
    double spent_s;         /* by then, as those counts tell */
    int64_t passed_at;      /* the visits when all candidates were last perturbed or reset */
    int64_t ray_at;         /* after FOUND_RAY: the column of T, or for the dual method its row */
    uint64_t random;

    bool is_placed;            /* the non-basic variables have their values */
    bool is_in_phase_one;      /* whose values are not the problem's */
    bool is_rebuilding;        /* the sides are in the order of earlier_place */
    bool has_left_answer;      /* the answer is of another basis than the form */
    interruption *interrupted; /* or NULL */

    double *by_variable, *by_row, *probe; /* work space of refine.c */
    int32_t *list;
    breakpoint *breakpoints;
    int64_t *candidates, *earlier_place;
    double entering_s, leaving_s; /* if steps are timed */
    arena memory;
} simplex;

/* How far basic value i is outside its bounds, and how far reduced cost j is on the wrong side of
 * zero. */
static inline double primal_violation(const side *basic, int64_t i)
{
    return larger(basic->lower[i] - basic->value[i], basic->value[i] - basic->upper[i]);
}

static inline double dual_violation(const side *nonbasic, const double *reduced, int64_t j)
{
    const double cost = reduced[j]; /* read whatever the bounds, so that loops vectorise */
    const double up = nonbasic->value[j] < nonbasic->upper[j] ? -cost : 0,
                 down = nonbasic->value[j] > nonbasic->lower[j] ? cost : 0;
    return larger(up, down);
}

static inline bool simplex_uses(const simplex *s, heuristic which)
{
    return use_heuristic(s->task->heuristics, which);
}

/* rounds.c. NO_CANDIDATE: the basis seems optimal, or doubles can tell no more. */
ending simplex_run(simplex *s);

ending run_primal(simplex *s);
/* Moves column q's variable as far as it can go. False if nothing blocks it. Without
 * `keeps_prices`, the reduced costs and the weights are left stale, which saves the pivot row. */
bool primal_step(simplex *s, int64_t q, double direction, bool keeps_prices);
ending run_dual(simplex *s);
/* phase_one.c. It leaves the true bounds and costs. */
ending run_dual_phase_one(simplex *s);

/* state.c */
bu_status simplex_create(simplex *s, bu_error *error);
/* Once the form is open. */
void simplex_place_nonbasic(simplex *s);
/* Refines the basic values and the reduced costs. */
void simplex_recompute(simplex *s);
/* These put back the true bounds and costs. The second also recomputes what depends on them. */
void simplex_take_true_data(simplex *s);
void simplex_restore(simplex *s);
/* Between two runs, a large simplex gives back the memory of all that a run sets up for itself. The
 * basis, the values and the reduced costs stay. A rebuild first needs the true data again. */
void simplex_discard_work_space(simplex *s);
bool simplex_may_rebuild(const simplex *s);
void simplex_rebuild(simplex *s);
/* The values of all n + m variables. */
void simplex_values(const simplex *s, double *x);
/* The point, the duals and the basis as they stand, in the problem's own units. */
void simplex_report(simplex *s, lp_answer answer);
bool simplex_must_stop(simplex *s);
/* Its two halves, for use away from the form's pivots: whether this process has met a limit, and
 * whether all are willing to go on. */
bool simplex_wishes_to_stop(simplex *s);
bool simplex_all_go_on(simplex *s, bool willing);
/* For long work between pivots, with a simplex as `user`. After true, the form and the values are
 * of no more use, and `interrupted` has the answer. */
bool simplex_is_interrupted(void *user);
bool simplex_is_interrupted_in(simplex *s, const char *phase);
/* Whether the round should end, since it has long made no pivot or has gone on for far too long. */
bool simplex_is_stuck(const simplex *s);
/* A relative amount for a shift, different each time. */
double simplex_jitter(simplex *s, double size);
/* Counts a step, and says whether the method has stalled for long enough to perturb. */
bool simplex_stalls(simplex *s, bool degenerate);
double simplex_clock(const simplex *s);

/* pivot.c */
typedef enum pivot_trust { TRUSTED, CORRECTED, START_OVER } pivot_trust;
/* Judges entry p of the pivot column q. CORRECTED: the column has changed, so repeat the ratio
 * test. */
pivot_trust judge_pivot(simplex *s, int64_t p, int64_t q, bool may_correct);
/* Moves column q's variable until row p's reaches `bound`, and exchanges them. Needs both pivot
 * vectors. */
void take_pivot(simplex *s, int64_t p, int64_t q, double bound);
/* Takes a multiple of a column of T, or of a sum of them, from the basic values. */
void move_basic_values(simplex *s, double factor, const bu_sparse *by);
/* Now and then recomputes the values, and rebuilds on evidence. True if it has changed them. */
bool maintain(simplex *s);

/* effort.c */
void count_effort(simplex *s);
/* Whether the pivots have visited enough since the last pass over all variables to pay for another.
 */
bool may_pass_over_all(simplex *s);
/* Now and then asks the task's rival, and ends the run if that takes over. */
void ask_rival(simplex *s);

/* ranking.c */
void create_ranking(simplex *s);
/* The entering column, or for the dual method the leaving row; -1 if there is none. */
int64_t choose_candidate(simplex *s);
/* After a change in the violation or the weight of the listed candidates, or of any. */
void rescore(simplex *s, const bu_sparse *changed);
/* With the weight of the chosen row and its entries. If those often disagree, weights no longer
 * stand for cost. */
void compare_weight(simplex *s, double weight, int64_t entries);
static inline void forget_scores(simplex *s)
{
    s->ranking.is_current = false;
}

/* pricing.c */
void create_pricing(simplex *s);
void reset_weights(simplex *s);
/* Before the form's exchange, and after it. */
void update_weights(simplex *s, int64_t p, int64_t q);
void refresh_weights(simplex *s);
/* After a rebuild that has kept the basis, in another order. */
void reorder_weights(simplex *s);

/* refine.c: steps of iterative refinement against the model. */
/* basic.work = B^-1 by_row, or B^-T by_row. */
void simplex_solve(simplex *s, bool transposed);
void refine_values(simplex *s);
void refine_column(simplex *s, int64_t q);
void refine_reduced_costs(simplex *s);
/* max|B (B^-1 v) - v| for a fixed v with entries up to 1. */
double probe_residual(simplex *s);

#endif
