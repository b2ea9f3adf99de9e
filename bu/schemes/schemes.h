/* The built-in schemes, in the order of listings and legends. One line here adds a scheme.
 * Those from eta on hold factors, and are in bu/factors/.
 *
 * Throughout, alpha = B^-1 a, k is the leaving row, theta = alpha[k], omega[k] = 1 / theta and
 * omega[i] = -alpha[i] / theta. Equation numbers are those of Shah et al. (2020). */
#ifndef BU_SCHEMES_SCHEMES_H
#define BU_SCHEMES_SCHEMES_H

#include "bu/schemes/real_scheme.h"

/* BOTH is a scheme that is written for both precisions. */
/* clang-format off */
#define BUILT_IN_SCHEMES(BOTH, DOUBLE) \
    BOTH(pfi)                          \
    BOTH(mpfi)                         \
    BOTH(col_wise)                     \
    BOTH(ele_orig)                     \
    BOTH(ele_mod)                      \
    BOTH(ele_pro)                      \
    BOTH(ele_mod_17)                   \
    BOTH(col_split)                    \
    BOTH(ger)                          \
    DOUBLE(gauss)                      \
    DOUBLE(inv)                        \
    DOUBLE(lu)                         \
    BOTH(delayed)                      \
    BOTH(active)                       \
    DOUBLE(eta)                        \
    DOUBLE(bartels_golub)              \
    DOUBLE(forrest_tomlin)             \
    DOUBLE(permuted)                   \
    DOUBLE(middle_product)             \
    DOUBLE(schur)                      \
    DOUBLE(lu_dense)                   \
    DOUBLE(qr)                         \
    DOUBLE(adaptive)
/* clang-format on */

#define DECLARE_DOUBLE(name) extern const bu_scheme scheme_##name;
#define DECLARE_BOTH(name)                                                                         \
    DECLARE_DOUBLE(name) extern const struct bu_scheme_single scheme_##name##_single;
BUILT_IN_SCHEMES(DECLARE_BOTH, DECLARE_DOUBLE)

/* Stands in for a scheme with BU_SPANS_DEVICES, on a list of devices. */
DECLARE_BOTH(sliced)

/* Which `adaptive` shows too. */
extern const char *const permuted_counters[];

#endif
