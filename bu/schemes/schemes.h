/* The built-in schemes, in the order of listings and legends. One line here adds a scheme.
 * Those from eta on hold factors, and are in bu/factors/.
 *
 * Throughout, alpha = B^-1 a, k is the leaving row, theta = alpha[k], omega[k] = 1 / theta and
 * omega[i] = -alpha[i] / theta. Equation numbers are those of Shah et al. (2020). */
#ifndef BU_SCHEMES_SCHEMES_H
#define BU_SCHEMES_SCHEMES_H

#include "bu/device/table.h"

/* clang-format off */
#define BUILT_IN_SCHEMES(X) \
    X(pfi)                  \
    X(mpfi)                 \
    X(col_wise)             \
    X(ele_orig)             \
    X(ele_mod)              \
    X(ele_pro)              \
    X(ger)                  \
    X(gauss)                \
    X(inv)                  \
    X(lu)                   \
    X(delayed)              \
    X(active)               \
    X(eta)                  \
    X(bartels_golub)        \
    X(forrest_tomlin)       \
    X(permuted)             \
    X(middle_product)       \
    X(schur)                \
    X(lu_dense)             \
    X(qr)                   \
    X(adaptive)
/* clang-format on */

#define DECLARE_SCHEME(name) extern const bu_scheme scheme_##name;
BUILT_IN_SCHEMES(DECLARE_SCHEME)

/* Which `adaptive` shows too. */
extern const char *const permuted_counters[];

#endif
