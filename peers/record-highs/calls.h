/* The calls of HiGHS's simplex on its factors. intercept.cpp reports them, and calls.c writes them
 * to a trace. HFactor names a column of B by the row of its pivot, which changes at each
 * factorisation. In a trace, a column keeps its place. */
#ifndef PEERS_RECORD_HIGHS_CALLS_H
#define PEERS_RECORD_HIGHS_CALLS_H

#include "base/base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A by columns, as HiGHS has scaled it, and the basic variable of each pivot row. Variable n + i is
 * the slack of row i. */
typedef struct highs_basis {
    int m, n;
    const int *start, *index, *variables;
    const double *value;
} highs_basis;

typedef struct highs_vector {
    int count; /* negative if `index` does not list the non-zeros */
    const int *index;
    const double *values;
} highs_vector;

typedef enum highs_solve { HIGHS_FTRAN, HIGHS_ENTERING, HIGHS_BTRAN } highs_solve;

bu_status calls_begin(const char *path, int64_t m, int64_t n, bu_error *error);
/* The file appears only if `status` is BU_OK and the trace is whole. */
bu_status calls_end(bu_status status, bu_error *error);

void calls_factorise(highs_basis b);
void calls_solve(highs_solve kind, highs_vector rhs);
/* `b` already has the entering variable in this row. */
void calls_update(highs_basis b, int row);

#ifdef __cplusplus
}
#endif
#endif
