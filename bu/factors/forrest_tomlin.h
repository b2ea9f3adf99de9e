/* The state of forrest-tomlin, and its steps that permuted takes too. */
#ifndef BU_FACTORS_FORREST_TOMLIN_H
#define BU_FACTORS_FORREST_TOMLIN_H

#include "bu/factors/slots.h"

enum { NO_ROW = -1 };

typedef struct forrest_tomlin {
    sparse_lu lu;
    slots spikes, rows;  /* each spike over its theta, which goes into D; and each -r */
    int64_t drafted_row; /* the column of B whose r is the rows' draft */
} forrest_tomlin;

/* A zeroed state of `size` bytes that starts with a forrest_tomlin. */
bu_status forrest_tomlin_create(bu_basis *basis, int64_t m, size_t size, void **state);
void forrest_tomlin_forget_updates(forrest_tomlin *s);

/* After a BTRAN as far as U. That of a unit vector is an r, which an update is likely to want. */
static inline void forrest_tomlin_keep_row(forrest_tomlin *s, int64_t row)
{
    if (row == NO_ROW)
        return;
    file_draft(&s->rows.file, -1);
    s->drafted_row = row;
}

#endif
