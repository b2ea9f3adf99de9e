/* The storage of every scheme that keeps B^-1 as one matrix. Its state is a bu_explicit. */
#ifndef BU_SCHEMES_EXPLICIT_H
#define BU_SCHEMES_EXPLICIT_H

#include "bu/scheme.h"

extern const bu_storage explicit_storage;

double explicit_bytes(const bu_scheme *scheme, int64_t m);
bu_status explicit_create(bu_basis *basis, int64_t m, void **state);
void explicit_ftran(void *state, const double *x, double *y);
void explicit_btran(void *state, const double *x, double *y);
void explicit_read_row(void *state, int64_t k, double *y);

/* The setup of a scheme that writes a whole work matrix at each pivot. */
bu_status explicit_choose_copy(void *state);

/* Writes B^-1 in full to an m by m matrix on the basis's device. */
bu_status upload_inverse(bu_basis *basis, bu_matrix to, const bu_inverse *inverse);

#endif
