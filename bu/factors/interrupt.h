/* Long factorisations that can be interrupted. Each failure leaves its reason in the basis. */
#ifndef BU_FACTORS_INTERRUPT_H
#define BU_FACTORS_INTERRUPT_H

#include "bu/basis.h"
#include "bu/device/cpu/cpu.h"

bool basis_is_interrupted(bu_basis *basis);
/* The same within a turn of the BLAS, which is given up meanwhile: the caller's code may want one.
 */
bool is_interrupted_in_turn(bu_basis *basis, blas_turn *turn);

/* LAPACK's dgetrf and dgetri. They see a row of `a` as a column, and there may be fewer of those
 * than each is long. The work space has `panel` times a.ld numbers. False if they are interrupted.
 */
bool interruptible_getrf(bu_basis *basis, blas_turn *turn, bu_matrix a, int *swaps);
bool interruptible_getri(bu_basis *basis, blas_turn *turn, bu_matrix a, const int *swaps,
                         double *work, int panel);

#endif
