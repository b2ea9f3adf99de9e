/* A tableau that one slice holds in host memory, carried over to a problem with other rows and
 * columns. `lp` is the new model. */
#ifndef SOLVE_SIMPLEX_TABLEAU_GROWTH_H
#define SOLVE_SIMPLEX_TABLEAU_GROWTH_H

#include "bu/slices/group.h"
#include "solve/simplex/form.h"

/* Gives it the model's shape, with the kept entries. A `delay` of 0 is chosen to suit. */
bu_status reshape_slice(slice *s, const scaled_model *lp, form_change change, int64_t delay,
                        bu_error *error);

/* Through the products of `f`, which is the slice's form. */
bu_status fill_new_lines(form *f, slice *s, const scaled_model *lp, const partition *order,
                         form_change change);

#endif
