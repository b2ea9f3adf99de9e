/* A model, and the changes to it. Each checks and allocates all that it needs first. */
#include <stdlib.h>
#include <string.h>

#include "lp/copy.h"
#include "lp/edit.h"
#include "lp/files.h"
#include "solve/api/api.h"

_Static_assert((int)BU_AT_LOWER == LP_AT_LOWER && (int)BU_AT_UPPER == LP_AT_UPPER &&
                   (int)BU_BASIC == LP_BASIC,
               "a basis is copied as it is");

/* Takes the problem, which `status` has made. */
static bu_status adopt(bu_status status, lp_problem *p, bu_model **model, bu_error *error)
{
    bu_model *made = calloc(1, sizeof *made);
    if (status == BU_OK)
        status = lp_begin_edits(p, error);
    if (status == BU_OK && (!made || !warm_create(&made->warm, p)))
        status = OUT_OF_MEMORY(error);
    *model = status == BU_OK ? made : NULL;
    if (status == BU_OK) {
        made->problem = *p;
        return BU_OK;
    }
    lp_destroy(p);
    bu_model_destroy(made);
    return status;
}

bu_status bu_model_create(const bu_lp *lp, bu_model **model, bu_error *error)
{
    lp_problem p;
    return model ? adopt(take_problem(lp, WHOLE_LP, &p, error), &p, model, error) : NO_MODEL(error);
}

bu_status bu_model_read(const char *path, void (*warn)(const char *message), bu_model **model,
                        bu_error *error)
{
    lp_problem p;
    if (!path || !model)
        return FAIL(error, BU_INVALID, "reading needs a path and a place for the model");
    return adopt(lp_read(path, &(mps_options){.warn = warn}, &p, error), &p, model, error);
}

bu_status bu_model_write(const bu_model *model, const char *path, bu_error *error)
{
    if (!path || !model)
        return FAIL(error, BU_INVALID, "writing needs a model and a path");
    return lp_write(path, &model->problem, error);
}

void copy_start(const lp_problem *p, warm_start *to, const warm_start *from)
{
    memcpy(to->answer.basis_status, from->answer.basis_status,
           (size_t)(p->n + p->m) * sizeof *to->answer.basis_status);
    lp_copy_point(p, to->answer, from->answer);
    to->has_basis = from->has_basis;
    to->has_optimum = from->has_optimum;
}

bu_status bu_model_copy(const bu_model *model, bu_model **copy, bu_error *error)
{
    lp_problem p;
    if (!model || !copy)
        return FAIL(error, BU_INVALID, "copying needs a model and a place for the copy");
    TRY(adopt(lp_copy(&model->problem, &p, error), &p, copy, error));
    copy_start(&model->problem, &(*copy)->warm, &model->warm);
    return BU_OK;
}

void bu_model_destroy(bu_model *model)
{
    if (!model)
        return;
    warm_free(&model->warm);
    lp_destroy(&model->problem);
    free(model);
}

int64_t bu_model_rows(const bu_model *model)
{
    return model ? model->problem.m : 0;
}

int64_t bu_model_columns(const bu_model *model)
{
    return model ? model->problem.n : 0;
}

int bu_model_maximizes(const bu_model *model)
{
    return model && model->problem.maximize;
}

double bu_model_offset(const bu_model *model)
{
    return model ? model->problem.offset : 0;
}

static bu_status check_choice(const bu_model *model, bu_lp_vector which, bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    return (unsigned)which < LP_VECTORS
               ? BU_OK
               : FAIL(error, BU_INVALID, "there is no vector %d", (int)which);
}

bu_status bu_model_get(const bu_model *model, bu_lp_vector which, double *values, bu_error *error)
{
    TRY(check_choice(model, which, error));
    lp_problem view = model->problem;
    if (!values)
        return FAIL(error, BU_INVALID, "there is no place for the values");
    memcpy(values, *vector_of(&view, which), (size_t)length_of(&view, which) * sizeof *values);
    return BU_OK;
}

bu_status check_places(int64_t count, const int64_t *at, int64_t length, bool of_rows,
                       bu_error *error)
{
    if (count < 0)
        return FAIL(error, BU_INVALID, "the count is %ld", (long)count);
    for (int64_t k = 0; k < count; k++) {
        const int64_t place = at ? at[k] : k;
        if (place < 0 || place >= length)
            return FAIL(error, BU_INVALID, "there is no %s %ld: the model has %ld",
                        of_rows ? "row" : "column", (long)place, (long)length);
    }
    return BU_OK;
}

bu_status bu_model_set(bu_model *model, bu_lp_vector which, int64_t count, const int64_t *at,
                       const double *values, bu_error *error)
{
    TRY(check_choice(model, which, error));
    if (!values && count)
        return FAIL(error, BU_INVALID, "there are no values");
    TRY(check_places(count, at, length_of(&model->problem, which), which >= BU_ROW_LOWER, error));
    TRY(check_vector(which, values, count, error));
    for (int64_t k = 0; k < count; k++)
        (*vector_of(&model->problem, which))[at ? at[k] : k] = values[k];
    return BU_OK;
}

/* Appends `more`, or else deletes by `place`. Either changes the count of lines by `growth`. */
static bu_status reshape(bu_model *model, reshaping change, lp_problem *more, int64_t growth,
                         bu_error *error)
{
    lp_problem *p = &model->problem;
    const lp_problem shape = {.m = p->m + (change.of_rows ? growth : 0),
                              .n = p->n + (change.of_rows ? 0 : growth)};
    warm_start fresh;
    change.m = p->m;
    change.n = p->n;
    const bu_status status = !warm_create(&fresh, &shape) ? OUT_OF_MEMORY(error)
                             : more ? lp_append(p, change.of_rows, more, error)
                                    : lp_delete(p, change.of_rows, change.place, error);
    if (status == BU_OK)
        warm_follow(&model->warm, p, change, &fresh);
    warm_free(&fresh);
    return status;
}

static bu_status add_lines(bu_model *model, bool of_rows, const bu_lp *lp, bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    const int64_t length = of_rows ? model->problem.n : model->problem.m;
    lp_problem more;
    bu_status status = take_problem(lp, of_rows ? ROWS_ALONE : COLUMNS_ALONE, &more, error);
    const int64_t given = of_rows ? more.n : more.m, count = of_rows ? more.m : more.n;
    if (status == BU_OK && given != length)
        status = FAIL(error, BU_INVALID, "the new %s have %ld entries each, and the model's %ld",
                      of_rows ? "rows" : "columns", (long)given, (long)length);
    if (status == BU_OK && count)
        status = reshape(model, (reshaping){.of_rows = of_rows}, &more, count, error);
    lp_destroy(&more);
    return status;
}

bu_status bu_model_add_rows(bu_model *model, const bu_lp *more, bu_error *error)
{
    return add_lines(model, true, more, error);
}

bu_status bu_model_add_columns(bu_model *model, const bu_lp *more, bu_error *error)
{
    return add_lines(model, false, more, error);
}

static bu_status delete_lines(bu_model *model, bool of_rows, int64_t count, const int64_t *at,
                              bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    if (!at && count)
        return FAIL(error, BU_INVALID, "there are no indices");
    const int64_t length = of_rows ? model->problem.m : model->problem.n;
    TRY(check_places(count, at, length, of_rows, error));
    if (!count)
        return BU_OK;
    int64_t *place = calloc((size_t)length, sizeof *place), kept = 0;
    if (!place)
        return OUT_OF_MEMORY(error);
    for (int64_t k = 0; k < count; k++)
        place[at[k]] = -1;
    for (int64_t k = 0; k < length; k++)
        place[k] = place[k] < 0 ? -1 : kept++;
    const bu_status status =
        reshape(model, (reshaping){.of_rows = of_rows, .place = place}, NULL, kept - length, error);
    free(place);
    return status;
}

bu_status bu_model_delete_rows(bu_model *model, int64_t count, const int64_t *at, bu_error *error)
{
    return delete_lines(model, true, count, at, error);
}

bu_status bu_model_delete_columns(bu_model *model, int64_t count, const int64_t *at,
                                  bu_error *error)
{
    return delete_lines(model, false, count, at, error);
}

bu_status bu_model_get_basis(const bu_model *model, int8_t *columns, int8_t *rows, bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    if (!model->warm.has_basis)
        return FAIL(error, BU_INVALID, "the model has no basis yet; solve it first");
    const lp_problem *p = &model->problem;
    const lp_basis_status *basis_status = model->warm.answer.basis_status;
    for (int64_t j = 0; columns && j < p->n; j++)
        columns[j] = (int8_t)basis_status[j];
    for (int64_t i = 0; rows && i < p->m; i++)
        rows[i] = (int8_t)basis_status[p->n + i];
    return BU_OK;
}

bu_status bu_model_set_basis(bu_model *model, const int8_t *columns, const int8_t *rows,
                             bu_error *error)
{
    if (!model)
        return NO_MODEL(error);
    const int64_t m = model->problem.m, n = model->problem.n;
    if (!columns && !rows) {
        warm_forget(&model->warm);
        return BU_OK;
    }
    if ((!columns && n) || (!rows && m))
        return FAIL(error, BU_INVALID, "a basis needs both the columns and the rows");
    for (int64_t v = 0; v < n + m; v++) {
        const int8_t given = *(v < n ? columns + v : rows + (v - n));
        if (given < BU_AT_LOWER || given > BU_BASIC)
            return FAIL(error, BU_INVALID,
                        "the basis has %d for %s %ld, which is none of 0, 1 and 2", given,
                        v < n ? "column" : "row", (long)(v < n ? v : v - n));
    }
    lp_basis_status *basis = warm_new_basis(&model->warm);
    for (int64_t v = 0; v < n + m; v++)
        basis[v] = (lp_basis_status)(v < n ? columns[v] : rows[v - n]);
    return BU_OK;
}
