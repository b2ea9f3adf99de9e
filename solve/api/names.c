/* The names of a model's rows and columns. */
#include "lp/naming.h"
#include "solve/api/api.h"

static const char *name_in(const name_set *names, int64_t k)
{
    return k >= 0 && k < names->count ? names_at(names, k) : NULL;
}

const char *bu_model_row_name(const bu_model *model, int64_t i)
{
    return model ? name_in(&model->problem.row_names, i) : NULL;
}

const char *bu_model_column_name(const bu_model *model, int64_t j)
{
    return model ? name_in(&model->problem.column_names, j) : NULL;
}

int64_t bu_model_find_row(const bu_model *model, const char *name)
{
    return model && name ? names_find(&model->problem.row_names, name) : -1;
}

int64_t bu_model_find_column(const bu_model *model, const char *name)
{
    return model && name ? names_find(&model->problem.column_names, name) : -1;
}

static bu_status rename_some(lp_problem *p, bool of_rows, int64_t count, const int64_t *at,
                             const char *const *names, bu_error *error)
{
    int64_t named = lp_names(p, of_rows)->count;
    for (int64_t k = 0; k < count; k++)
        named = max64(named, (at ? at[k] : k) + 1);
    arena memory = {0};
    const char **wanted = lp_list_names(lp_names(p, of_rows), named, &memory);
    for (int64_t k = 0; wanted && k < count; k++)
        wanted[at ? at[k] : k] = names[k];
    const bu_status status =
        wanted ? lp_rename(p, of_rows, named, wanted, error) : OUT_OF_MEMORY(error);
    arena_free(&memory);
    return status;
}

static bu_status set_names(bu_model *model, bool of_rows, int64_t count, const int64_t *at,
                           const char *const *names, bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    lp_problem *p = &model->problem;
    TRY(check_places(count, at, of_rows ? p->m : p->n, of_rows, error));
    for (int64_t k = 0; k < count; k++)
        if (!names || !names[k] || !*names[k])
            return FAIL(error, BU_INVALID, "the name for %s %ld is empty",
                        of_rows ? "row" : "column", (long)(at ? at[k] : k));
    /* A loop that names one line after the other must not copy all the names each time. */
    name_set *known = lp_names(p, of_rows);
    if (count == 1 && at && *at == known->count && names_find(known, *names) < 0)
        return names_add(known, *names) < 0 ? OUT_OF_MEMORY(error) : BU_OK;
    return rename_some(p, of_rows, count, at, names, error);
}

bu_status bu_model_set_row_names(bu_model *model, int64_t count, const int64_t *at,
                                 const char *const *names, bu_error *error)
{
    return set_names(model, true, count, at, names, error);
}

bu_status bu_model_set_column_names(bu_model *model, int64_t count, const int64_t *at,
                                    const char *const *names, bu_error *error)
{
    return set_names(model, false, count, at, names, error);
}
