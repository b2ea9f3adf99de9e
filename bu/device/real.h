/* The precisions in which an inverse can be held.
 *
 * Code that works on the entries is written once, for the type `real`, and is compiled twice: as it
 * stands for double, and with BU_IN_SINGLE for float. In double, the types here are the public
 * ones.
 */
#ifndef BU_DEVICE_REAL_H
#define BU_DEVICE_REAL_H

#include <string.h>

#include "base/base.h"
#include "bu/scheme.h"

typedef enum bu_precision { BU_DOUBLE, BU_SINGLE, BU_PRECISIONS } bu_precision;

static const char *const precision_names[BU_PRECISIONS] = {"double", "single"};

/* For a name that has been checked, or that is absent. */
static inline bu_precision precision_named(const char *name)
{
    return name && strcmp(name, precision_names[BU_SINGLE]) == 0 ? BU_SINGLE : BU_DOUBLE;
}

static inline double entry_bytes(bu_precision precision)
{
    return precision == BU_SINGLE ? sizeof(float) : sizeof(double);
}

/* REAL_NAME gives a tag or a table a name for each precision. REAL_SYMBOL, after a function's
 * declaration, does the same for the name that the linker sees. */
#ifdef BU_IN_SINGLE
#define REAL_PRECISION BU_SINGLE
#define REAL_NAME(name) name##_single
#define REAL_SYMBOL(name) __asm__(#name "_single")

typedef float real;

typedef struct bu_matrix_single {
    real *data;
    int64_t rows, cols, ld;
} real_matrix;

typedef struct bu_vector_single {
    real *data;
    int64_t n, inc;
} real_vector;

typedef struct bu_exchange_single {
    int64_t k;
    real theta;
    const real *alpha;
    int64_t unit_row;
} real_exchange;
#else
#define REAL_PRECISION BU_DOUBLE
#define REAL_NAME(name) name
#define REAL_SYMBOL(name)

typedef double real;
typedef bu_matrix real_matrix;
typedef bu_vector real_vector;
typedef bu_exchange real_exchange;
#endif

enum { LINE = 64 / sizeof(real) }; /* entries in a cache line */

/* The leading dimension: that of doubles, for a row of as many bytes. */
static inline int64_t real_ld(int64_t cols)
{
    const int64_t to_a_double = sizeof(real) == sizeof(float) ? 2 : 1;
    return to_a_double * padded_length((cols + to_a_double - 1) / to_a_double);
}

static inline double bu_matrix_bytes(int64_t rows, int64_t cols)
{
    return (double)sizeof(real) * (double)rows * (double)real_ld(cols);
}

static inline real_vector real_span(const real *data, int64_t n)
{
    real_vector view = {(real *)data, n, 1};
    return view;
}

static inline real_vector real_row(real_matrix a, int64_t i)
{
    return real_span(a.data + i * a.ld, a.cols);
}

static inline real_vector real_column(real_matrix a, int64_t j)
{
    real_vector view = {a.data + j, a.rows, a.ld};
    return view;
}

/* Rows [first, first + count) of A, and the same for columns. */
static inline real_matrix bu_rows(real_matrix a, int64_t first, int64_t count)
{
    real_matrix view = {.data = a.data + first * a.ld, .rows = count, .cols = a.cols, .ld = a.ld};
    return view;
}

static inline real_matrix bu_columns(real_matrix a, int64_t first, int64_t count)
{
    real_matrix view = {.data = a.data + first, .rows = a.rows, .cols = count, .ld = a.ld};
    return view;
}

#endif
