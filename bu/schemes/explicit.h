/* The storage of every scheme that keeps B^-1 as one matrix. Its state is a real_explicit. */
#ifndef BU_SCHEMES_EXPLICIT_H
#define BU_SCHEMES_EXPLICIT_H

#include "bu/schemes/real_scheme.h"

extern const real_storage REAL_NAME(explicit_storage);

double explicit_bytes(const real_scheme *scheme, int64_t m) REAL_SYMBOL(explicit_bytes);
bu_status explicit_create(bu_basis *basis, int64_t m, void **state) REAL_SYMBOL(explicit_create);
void explicit_ftran(void *state, const real *x, real *y) REAL_SYMBOL(explicit_ftran);
void explicit_btran(void *state, const real *x, real *y) REAL_SYMBOL(explicit_btran);
void explicit_read_row(void *state, int64_t k, real *y) REAL_SYMBOL(explicit_read_row);

/* The setup of a scheme that writes a whole work matrix at each pivot. */
bu_status explicit_choose_copy(void *state) REAL_SYMBOL(explicit_choose_copy);

/* No block size suits every m (the paper's Fig. 8). Unless one was asked for, this picks it by a
 * short trial of `pass`, which must leave the inverse as it is. */
void explicit_choose_block(real_explicit *s, void (*pass)(real_explicit *))
    REAL_SYMBOL(explicit_choose_block);

/* Writes the rows of B^-1 from `first` on, as many as the matrix has. */
void upload_inverse(bu_device *device, real_matrix to, int64_t first, const bu_inverse *inverse)
    REAL_SYMBOL(upload_inverse);

/* Writes n doubles of the host's, of which the load has at most m. */
void upload_loaded(bu_device *device, real_vector to, const double *host, const bu_inverse *inverse)
    REAL_SYMBOL(upload_loaded);

#endif
