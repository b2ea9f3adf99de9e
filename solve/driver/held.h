/* What one solve leaves for the next: the form with its factors, and the scales that they have.
 * Between solves, costs and bounds may change, and rows and columns be appended or deleted. */
#ifndef SOLVE_DRIVER_HELD_H
#define SOLVE_DRIVER_HELD_H

#include "solve/simplex/form.h"

/* A zeroed one holds nothing. */
typedef struct held_form {
    form *form;
    short_text made_for; /* the threads, the scheme and the device */
    form_wear wear;
    model_scales scales;
    int64_t scaled_rows, scaled_columns; /* that the first scaling saw, and that are still there */
    bool was_sparse;
    int64_t rows, columns;     /* of T */
    int64_t *basic, *nonbasic; /* each is column j, -1 - i for the slack of row i, or gone */
    arena memory;
} held_form;

void held_release(held_form *h);

/* Releases the form unless it was made for these options. NULL releases any. */
void held_keep_only_for(held_form *h, const bu_options *options);

/* Follows a deletion. `place` has the new number of each row, or column, or -1. */
void held_renumber(held_form *h, bool of_rows, const int64_t *place);

/* For the simplex stage. The first releases a form that cannot serve, and makes one if there is
 * none. False if memory runs out. */
bool held_prepare(held_form *h, const form_ops *ops, const lp_problem *p);
static inline bool held_is_open(const held_form *h)
{
    return h->basic;
}
/* Marks a failure in `memory`. */
form_change held_partition(const held_form *h, partition *order, arena *memory);
/* Releases the form if memory runs out. */
void held_keep(held_form *h, const scaled_model *lp, const partition *order);

#endif
