#include "lp/entries.h"

#include "lp/edit.h"

/* NULL for a zero of a sparse A. */
static double *place_of(const lp_problem *p, int64_t i, int64_t j)
{
    if (p->dense)
        return &p->dense[i * p->ld + j];
    for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
        if (p->index[t] == i)
            return &p->value[t];
    return NULL;
}

double lp_entry(const lp_problem *p, int64_t i, int64_t j)
{
    const double *place = place_of(p, i, j);
    return place ? *place : 0;
}

static bool keeps_pattern(const lp_problem *p, lp_entry_list list)
{
    for (int64_t k = 0; !p->dense && k < list.count; k++)
        if (list.values[k] == 0 || !place_of(p, list.rows[k], list.columns[k]))
            return false;
    return true;
}

/* `seen` has, for each row, the last column that has had a value for it, plus one. */
static void offer(lp_problem *made, int64_t *seen, int64_t i, int64_t j, double value)
{
    if (seen[i] <= j && value != 0) {
        made->index[made->start[j + 1]] = (int32_t)i;
        made->value[made->start[j + 1]++] = value;
    }
    seen[i] = j + 1;
}

static bu_status rebuild(const lp_problem *p, lp_entry_list list, lp_problem *made, bu_error *error)
{
    /* Each column's changes form a chain from the latest, of their numbers plus one. */
    int64_t *latest = ARENA_NEW(&made->memory, int64_t, p->n),
            *earlier = ARENA_NEW(&made->memory, int64_t, list.count),
            *seen = ARENA_NEW(&made->memory, int64_t, p->m);
    if (made->memory.failed)
        return OUT_OF_MEMORY(error);
    TRY(lp_reserve_sparse(made, p->start[p->n] + list.count, error));
    for (int64_t k = 0; k < list.count; k++) {
        earlier[k] = latest[list.columns[k]];
        latest[list.columns[k]] = k + 1;
    }
    for (int64_t j = 0; j < p->n; j++) {
        made->start[j + 1] = made->start[j];
        for (int64_t k = latest[j]; k; k = earlier[k - 1])
            offer(made, seen, list.rows[k - 1], j, list.values[k - 1]);
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
            offer(made, seen, p->index[t], j, p->value[t]);
    }
    return BU_OK;
}

bu_status lp_set_entries(lp_problem *p, lp_entry_list list, bu_error *error)
{
    if (keeps_pattern(p, list)) {
        for (int64_t k = 0; k < list.count; k++) {
            double *place = place_of(p, list.rows[k], list.columns[k]);
            p->filled += (list.values[k] != 0) - (*place != 0);
            *place = list.values[k];
        }
        return BU_OK;
    }
    lp_problem made = {.m = p->m, .n = p->n};
    const bu_status status = rebuild(p, list, &made, error);
    if (status == BU_OK) {
        lp_swap_matrices(p, &made);
        p->filled = lp_count_entries(p);
    }
    lp_destroy(&made);
    return status;
}
