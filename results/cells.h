/* A folder of results. Its rows are grouped into cells: the repeats of one setting on one problem.
 */
#ifndef RESULTS_CELLS_H
#define RESULTS_CELLS_H

#include "results/notes.h"
#include "results/row.h"
#include "results/stats.h"

typedef struct cell {
    const result_row *row; /* the repeat with the worst status, which stands for the cell */
    int64_t count;
    const result_row **repeats;
} cell;

typedef struct results {
    row_list list;
    notes machine; /* empty if the folder has no description */
    int64_t count;
    cell *cells; /* in the order of their first rows */
    name_set keys;
    arena memory;
} results;

/* `path` is a folder with a results.csv, or a CSV file. Call results_free whatever happens. */
bu_status results_load(results *r, const char *path, bu_error *error);
/* Makes the cells of r->list. */
bu_status results_group(results *r, bu_error *error);
void results_free(results *r);

typedef struct cell_key {
    char text[1024];
} cell_key;
cell_key row_key(const result_row *row);
/* That of one repeat of the row's cell. */
cell_key run_key(const result_row *row, int64_t rep);

/* The cell with this row's problem and setting, or NULL. */
const cell *results_find(const results *r, const result_row *like);

/* Whether any repeat was on busy cores. */
bool cell_was_disturbed(const cell *c);

/* Over the repeats that were neither skipped nor failed; residuals and errors, over all. */
summary cell_summary(const cell *c, measure which);
static inline double cell_median(const cell *c, measure which)
{
    return cell_summary(c, which).median;
}

static inline bool cell_ran(const cell *c)
{
    return c && c->row->status < LP_SKIPPED;
}
static inline bool cell_finished(const cell *c)
{
    return c && c->row->status < LP_PIVOT_LIMIT;
}

#endif
