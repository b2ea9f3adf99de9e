/* A folder's cells by problem and by setting. A part of a trace, by --skip or --pivots, counts as a
 * problem of its own. */
#ifndef PLOTS_GRID_H
#define PLOTS_GRID_H

#include "plots/views.h"

typedef struct grid {
    name_set problems, settings;
    const cell **cells;
    arena memory; /* test its `failed` */
} grid;

bool is_replay(const cell *c);

grid grid_of(const results *r, bool only_replays);
void grid_free(grid *g);

/* The cell of problem p and setting s; NULL where there is none. */
static inline const cell *grid_at(const grid *g, int64_t p, int64_t s)
{
    return g->cells[p * g->settings.count + s];
}

#endif
