/* The problem as presolve changes it, and its record of those changes. Private to this folder. */
#ifndef SOLVE_PRESOLVE_PRESOLVER_H
#define SOLVE_PRESOLVE_PRESOLVER_H

#include "base/vectors.h"
#include "solve/presolve/linked.h"
#include "solve/presolve/presolve.h"

/* The first two of lp_basis_status also name a bound. */
enum { LOWER = LP_AT_LOWER, UPPER = LP_AT_UPPER, SIDES, EITHER_SIDE = SIDES };

/* A difference below this share of its terms is put down to rounding. */
#define PRESOLVE_NOISE 1e-12

typedef enum reduction_kind {
    FIXED_COLUMN, /* at `value`, on `side`; with its `cost`, and its entries kept */
    FORCING_ROW, /* holds only at `side`, with all its columns at their bounds. Its entries are kept
                  */
    TIGHT_ROW,   /* an inequality that holds at `side` in every optimum */
    /* A row of one entry, `factor`, has given the column the bounds in `gave`. Or an equation has
     * done so that has one more entry, `value`, in the column `other`. */
    BOUNDS_FROM_ROW,
    /* The column, whose entry is `factor`, is expressed by the equation, whose right-hand side is
     * `value`. The rest of the row is kept, and then the rest of the column. */
    SUBSTITUTION,
    SLACK_COLUMN,    /* the same, but the row stays, with bounds that stand for the column's */
    DUPLICATE_ROW,   /* `other` is `factor` times the row, and has given it the bounds in `gave` */
    DUPLICATE_COLUMN /* `other` is `factor` times the column, and is merged into it. Their four
                        bounds are kept */
} reduction_kind;

typedef struct reduction {
    uint8_t kind, side;
    bool gave[SIDES];
    int32_t row, column, other;
    int32_t kept[AXES]; /* entries of its row, and of its column */
    double factor, value, cost;
} reduction;

typedef struct kept_entry {
    int32_t line;
    double value;
} kept_entry;

/* The least and the most that a row's terms can add up to, without those that have no bound. */
typedef struct activity {
    double sum[SIDES], size[SIDES];
    int32_t unbounded[SIDES];
} activity;

typedef struct line_set {
    int32_t count;
    double *bound[SIDES];
    bool *is_gone, *is_due; /* the second: it has changed since it was examined */
    bool *is_queued;
    int32_t *queue, queued;
} line_set;

struct presolver {
    const lp_problem *original;
    linked_matrix a;
    line_set lines[AXES];
    double *cost, offset; /* of a minimisation */

    activity *activities;
    bool *has_activity;
    int8_t *summed_in; /* the pass in which a long row's activity was last found */
    int8_t pass;
    bool takes_slacks;
    int64_t removed; /* rows and columns */

    reduction *reductions;
    kept_entry *kept;
    int64_t reduction_count, reduction_capacity, kept_count, kept_capacity;
    arena memory; /* its failure stands for any, and ends the reductions */
};

static inline double *bound_of(const presolver *p, axis along, int32_t k, int side)
{
    return &p->lines[along].bound[side][k];
}

static inline bool is_fixed(const presolver *p, axis along, int32_t k)
{
    return *bound_of(p, along, k, LOWER) == *bound_of(p, along, k, UPPER);
}

/* The bound of x that gives this one of factor times x. */
static inline int side_through(double factor, int side)
{
    return factor > 0 ? side : 1 - side;
}

/* By how much `value` is beyond a bound on this side. */
static inline double beyond(int side, double value, double bound)
{
    return side == LOWER ? bound - value : value - bound;
}

/* changes.c. Each line that these change becomes due. */
void touch(presolver *p, axis along, int32_t k);
/* Notes a reduction, with the other entries of its row and of its column where `keeps` says so. */
void record(presolver *p, reduction r, bool keeps_row, bool keeps_column);
void keep(presolver *p, int32_t line, double value);
void remove_line(presolver *p, axis along, int32_t k);
void fix_column(presolver *p, int32_t j, int side);
/* a - b, or zero if that is their rounding. Unless it is whole, that includes the rounding of the
 * data. */
double difference(double a, double b);
void shift_row(presolver *p, int32_t i, double amount);
void set_bound(presolver *p, axis along, int32_t k, int side, double bound);
/* Takes whichever of the bounds are tighter, and says which in `gave`. False, with no change, if
 * they would cross. */
bool tighten(presolver *p, axis along, int32_t k, const double bounds[SIDES], bool gave[SIDES]);

/* rows.c */
void examine_row(presolver *p, int32_t i);
/* NULL for a long row that has changed since it was last summed in this pass. */
const activity *activity_of(presolver *p, int32_t i);

/* columns.c */
void examine_column(presolver *p, int32_t j);
void fix_dominated_columns(presolver *p);

/* substitution.c */
bool is_bound_implied(presolver *p, int32_t j, int side);
void substitute_doubleton(presolver *p, int32_t i);
/* False if no equation suits. */
bool substitute_free_column(presolver *p, int32_t j);
void make_slack(presolver *p, int32_t j);

/* duplicates.c */
void merge_duplicates(presolver *p, axis along);

#endif
