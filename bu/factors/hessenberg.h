/* A dense upper triangle, by rows, in which a column is replaced. The later columns move up and the
 * spike comes last, which leaves an upper Hessenberg matrix. Transformations of neighbouring rows
 * make it triangular again. */
#ifndef BU_FACTORS_HESSENBERG_H
#define BU_FACTORS_HESSENBERG_H

#include "bu/factors/work.h"

/* A 2 by 2 matrix, by rows. */
typedef struct plane {
    double top[2], bottom[2];
} plane;

/* One that turns (top, bottom) into (anything, 0). */
typedef plane plane_fn(double top, double bottom);

void plane_apply(plane p, double *top, double *bottom, int64_t count);

/* Takes column c out, and puts the spike last. */
void hessenberg_form(bu_matrix u, int64_t c, const double *spike);
/* planes[i] then acts on rows i and i + 1, for each i from c to the last but one. */
void hessenberg_reduce(bu_matrix u, int64_t c, plane_fn *choose, plane *planes);

/* x <- U^-1 x, or U^-T x */
void upper_solve(bu_matrix u, bool transposed, double *x);

/* Moves item c of an array to its end. */
void move_to_end(int32_t *items, int64_t c, int64_t count);

#endif
