#include "solve/sifting/again.h"

#include <string.h>

#include "base/vectors.h"
#include "solve/sifting/faults.h"

enum { NO_ROW = -2, SEVERAL_ROWS = -1 };

/* Variables in doubt, for each basic column with several entries. */
static const double DOUBTFUL_SHARE = 3;

void find_only_rows(const lp_problem *p, int32_t *row)
{
    for (int64_t v = 0; v < p->n + p->m; v++)
        row[v] = v < p->n ? NO_ROW : (int32_t)(v - p->n);
    for (int32_t i = 0; i < p->m; i++) {
        const double *entries = p->dense + i * p->ld;
        for (int64_t j = 0; j < p->n; j++)
            row[j] = entries[j] == 0 ? row[j] : row[j] == NO_ROW ? i : SEVERAL_ROWS;
    }
    for (int64_t j = 0; j < p->n; j++)
        row[j] = row[j] == NO_ROW ? SEVERAL_ROWS : row[j];
}

/* The variables with one entry in a row share the distance of the one that is basic. If none is,
 * they are all at hand. */
static void find_distances(const lp_problem *p, const int32_t *row, lp_answer last, double *faults,
                           arena *memory)
{
    const lp_sums rows = lp_activities(p, last.values, memory),
                  reduced = lp_reduced_costs(p, p->cost, last.duals, memory);
    double *of_row = ARENA_NEW(memory, double, p->m);
    if (memory->failed)
        return;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const int64_t i = row[v];
        if (i < 0 && last.standing[v] != LP_BASIC)
            faults[v] = fault_of_column(p, v, last.values[v], reduced, p->maximize ? -1 : 1);
        else if (i >= 0 && last.standing[v] == LP_BASIC)
            of_row[i] =
                v >= p->n ? fault_of(rows.value[i], rows.terms[i], p->row_lower[i], p->row_upper[i])
                          : fault_of(dd_of(last.values[v]),
                                     rows.terms[i] / fabs(entry_of_keeper(p, i, v)), p->lower[v],
                                     p->upper[v]);
    }
    for (int64_t v = 0; v < p->n + p->m; v++)
        faults[v] = row[v] >= 0 ? of_row[row[v]] : faults[v];
}

bu_status sift_again(const lp_problem *p, lp_solver_fn *simplex, lp_run *run, bu_error *error)
{
    const int32_t *row = p->only_row;
    const lp_answer last = *run->options->answer;
    arena memory = {0};
    forecast f = forecast_create(p, &memory);
    double *faults = ARENA_NEW(&memory, double, p->n + p->m);
    if (!memory.failed)
        find_distances(p, row, last, faults, &memory);
    bu_status status = memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
    if (status == BU_OK) {
        memcpy(f.row, row, (size_t)(p->n + p->m) * sizeof *row);
        forecast_basis(p, last.standing, faults, f);
        for (int64_t j = 0; j < p->n; j++)
            f.in_doubt += row[j] < 0 && last.standing[j] == LP_BASIC ? DOUBTFUL_SHARE : 0;
        status = sift_from_forecast(p, f, simplex, run, error);
    }
    arena_free(&memory);
    return status;
}
