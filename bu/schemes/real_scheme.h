/* The tables of a scheme that is written for both precisions. In double they are the public ones.
 * In single they have the same members, and single.c puts the interface's doubles in front of them.
 */
#ifndef BU_SCHEMES_REAL_SCHEME_H
#define BU_SCHEMES_REAL_SCHEME_H

#include "bu/device/table.h"

#ifdef BU_IN_SINGLE
typedef struct bu_explicit_single {
    bu_basis *basis;
    bu_device *device;
    int64_t m;
    real_matrix inverse, matrix[2];
    real *vector[4];
} real_explicit;

typedef struct bu_storage_single {
    double (*bytes)(int64_t m, int64_t delay);
    bu_status (*create)(bu_basis *basis, int64_t m, void **state);
    bu_status (*load)(void *state, const bu_inverse *inverse);
    void (*ftran)(void *state, const real *x, real *y);
    void (*btran)(void *state, const real *x, real *y);
    void (*read_row)(void *state, int64_t k, real *y);
    void (*flush)(void *state);
    void (*destroy)(void *state);
} real_storage;

typedef struct bu_scheme_single {
    int version;
    const char *name, *summary;
    unsigned flags;
    const real_storage *storage;
    int work_matrices, work_vectors;
    bu_status (*setup)(void *state);
    bu_status (*update)(void *state, const real_exchange *pivot);
    const bu_parameter *parameters;
    const char *const *counters;
} real_scheme;
#else
typedef bu_explicit real_explicit;
typedef bu_storage real_storage;
typedef bu_scheme real_scheme;
#endif

#endif
