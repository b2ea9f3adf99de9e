/* The scaled A as the barrier method holds it.
 *
 * Columns with one entry act on their row as its slack does, and columns that are equal but for
 * their sign act as one. What is left is the core, C. So each variable belongs to one group, which
 * is a column of C or a row, and the constraints are
 *
 *     C (the sums of the columns' groups) + (the sums of the rows' groups) = 0.
 *
 * C is stored in single precision as its lines: its rows or its columns, whichever are more. If
 * it is very sparse, so are they. */
#ifndef SOLVE_BARRIER_LINES_H
#define SOLVE_BARRIER_LINES_H

#include "solve/model/grouping.h"

typedef struct lines {
    int64_t count, length, ld; /* each is padded with zeros to whole cache lines */
    bool are_rows;
    float *entries;
    int64_t stored; /* entries */
    int64_t *start; /* of each sparse line, or NULL */
    int32_t *index;
    int threads;
} lines;

static inline const float *line_of(const lines *w, int64_t l)
{
    return w->entries + l * w->ld;
}

/* The shape alone. */
lines lines_for(const scaled_model *lp, const grouping *g);
double lines_bytes(const lines *w);
/* False if memory runs out. Call lines_free in any case. */
bool lines_load(lines *w, const scaled_model *lp, const grouping *g);
void lines_free(lines *w);

#endif
