/* The entries of a model's A. */
#include "lp/entries.h"
#include "solve/api/api.h"

int64_t bu_model_nonzeros(const bu_model *model)
{
    return model ? model->problem.filled : 0;
}

bu_status bu_model_get_matrix(const bu_model *model, int64_t *start, int64_t *index, double *values,
                              bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    const lp_problem *p = &model->problem;
    if (!start || (p->filled && (!index || !values)))
        return FAIL(error, BU_INVALID, "there is no place for the matrix");
    arena memory = {0};
    /* lp_column may write one place past its last entry, which the caller's arrays lack. */
    int64_t *rows = ARENA_NEW(&memory, int64_t, p->m);
    double *entries = ARENA_NEW(&memory, double, p->m);
    const bool has_room = !memory.failed;
    start[0] = 0;
    for (int64_t j = 0; has_room && j < p->n; j++) {
        const int64_t count = p->filled ? lp_column(p, j, rows, entries) : 0;
        for (int64_t t = 0; t < count; t++) {
            index[start[j] + t] = rows[t];
            values[start[j] + t] = entries[t];
        }
        start[j + 1] = start[j] + count;
    }
    arena_free(&memory);
    return has_room ? BU_OK : OUT_OF_MEMORY(error);
}

static bu_status check_list(const bu_model *model, lp_entry_list list, bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    if (list.count && (!list.rows || !list.columns || !list.values))
        return FAIL(error, BU_INVALID, "entries need their rows, their columns and their values");
    TRY(check_places(list.count, list.rows, model->problem.m, true, error));
    return check_places(list.count, list.columns, model->problem.n, false, error);
}

bu_status bu_model_get_entries(const bu_model *model, int64_t count, const int64_t *rows,
                               const int64_t *columns, double *values, bu_error *error)
{
    TRY(check_list(model, (lp_entry_list){count, rows, columns, values}, error));
    for (int64_t k = 0; k < count; k++)
        values[k] = lp_entry(&model->problem, rows[k], columns[k]);
    return BU_OK;
}

bu_status bu_model_set_entries(bu_model *model, int64_t count, const int64_t *rows,
                               const int64_t *columns, const double *values, bu_error *error)
{
    const lp_entry_list list = {count, rows, columns, values};
    TRY(check_list(model, list, error));
    for (int64_t k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return FAIL(error, BU_INVALID, "the entry for row %ld and column %ld is %g",
                        (long)rows[k], (long)columns[k], values[k]);
    warm_start fresh;
    const bu_status status = warm_create(&fresh, &model->problem)
                                 ? lp_set_entries(&model->problem, list, error)
                                 : OUT_OF_MEMORY(error);
    if (status == BU_OK) { /* The factors and the singletons were those of the old A. */
        copy_start(&model->problem, &fresh, &model->warm);
        const warm_start old = model->warm;
        model->warm = fresh;
        fresh = old;
    }
    warm_free(&fresh);
    return status;
}
