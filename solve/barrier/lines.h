/* The core C of the scaled A (solve/model/grouping.h), as the barrier method holds it. It is stored
 * in single precision, by its rows or by its columns, whichever are more. Those are its lines. If C
 * is very sparse, they hold only their non-zeros, and are whichever give K fewer. */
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
    int64_t longest_joined; /* a longer sparse line is set apart from K: see ordering.h */
    int threads;
} lines;

static inline const float *line_of(const lines *w, int64_t l)
{
    return w->entries + l * w->ld;
}

/* The shape alone. Marks a failure in `memory`. */
lines lines_for(const scaled_model *lp, const grouping *g, arena *memory);
double lines_bytes(const lines *w);
/* False if memory runs out. Call lines_free in any case. */
bool lines_load(lines *w, const scaled_model *lp, const grouping *g);
/* Lowers `longest_joined` of loaded sparse lines as far as it may. False if no line is affected. */
bool lines_set_more_apart(lines *w);
void lines_free(lines *w);

#endif
