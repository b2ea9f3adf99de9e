/* A dense QR factorisation, in which Givens rotations replace a column. */
#ifndef BU_FACTORS_GIVENS_H
#define BU_FACTORS_GIVENS_H

#include "bu/factors/hessenberg.h"

/* Q^T A P = R, where column c of R is column order[c] of A. */
typedef struct dense_qr {
    bu_basis *basis;
    bu_matrix q_t, r;
    int32_t *order;
    double *work;
    plane *planes;
} dense_qr;

/* With zeroed matrices of order n. False if memory runs out. */
bool qr_create(bu_basis *basis, int64_t n, dense_qr *f);

/* x <- A^-1 x. A `spike` that is not NULL gets Q^T x. */
void qr_solve(const dense_qr *f, double *x, double *spike);
/* x <- A^-T x */
void qr_solve_t(const dense_qr *f, double *x);

/* Column k of A gives way to the one with this spike. False if A is then singular. */
bool qr_replace(const dense_qr *f, int64_t k, const double *spike);

#endif
