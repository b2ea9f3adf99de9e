/* SPDX-License-Identifier: GPL-3.0-or-later
 * The adapter's own sparse copy of B. It tells whether GLPK asks to factorise the basis that is
 * already held, and supplies residuals. */
#ifndef GLPK_PATCH_COLUMNS_H
#define GLPK_PATCH_COLUMNS_H

#include "base/base.h"

/* A column as GLPK passes it: arrays and row numbers count from 1. */
typedef struct glpk_column {
    int count;
    const int *rows;
    const double *values;
} glpk_column;

typedef struct sparse_basis {
    int64_t m;
    struct sparse_column *columns;
    double *spread; /* zero between calls */
} sparse_basis;

bool sparse_basis_create(sparse_basis *b, int64_t m);
void sparse_basis_destroy(sparse_basis *b);

bool sparse_basis_set(sparse_basis *b, int64_t k, glpk_column column);
bool sparse_basis_holds(sparse_basis *b, int64_t k, glpk_column column);

/* A bu_column_fn. */
int64_t sparse_basis_column(void *b, int64_t k, int64_t *rows, double *values);

double sparse_basis_norm(const sparse_basis *b); /* the 1-norm */

/* r -= B x. Returns the largest of the terms. */
double sparse_basis_subtract(const sparse_basis *b, const double *x, double *r);
/* The same for r -= B^T x. */
double sparse_basis_subtract_t(const sparse_basis *b, const double *x, double *r);

#endif
