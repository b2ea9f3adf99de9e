#include "lp/cplex_model.h"

#include <stdlib.h>

#include "lp/copy.h"
#include "lp/naming.h"

static bu_status no_memory(cplex_model *model)
{
    return reading_lacks_memory(model->in, model->entries);
}

bu_status cplex_column_of(cplex_model *model, const char *name, bool outside_rows, int64_t *column)
{
    const int64_t count = model->column_names.count;
    *column = names_add(&model->column_names, name);
    if (*column >= 0 && *column < count)
        return BU_OK;
    if (count == model->in->options.most_names)
        return reading_fail(model->in, "more than the limit of %ld columns", (long)count);
    if (*column < 0 ||
        !grow_array(&model->columns, &model->column_capacity, count + 1, sizeof(cplex_column)))
        return no_memory(model);
    model->columns[count] = (cplex_column){.lower = NAN, .upper = INFINITY, .last_entry = -1};
    if (outside_rows && model->empty_columns++ < MOST_NAMED)
        reading_warn(model->in,
                     "column '%s' is in neither the objective nor a constraint; taking it as one "
                     "with no entries",
                     excerpt(name).text);
    return BU_OK;
}

bu_status cplex_add_cost(cplex_model *model, int64_t column, double value)
{
    return reading_check_coefficient(model->in, model->columns[column].cost += value);
}

bu_status cplex_add_entry(cplex_model *model, int64_t column, double value)
{
    cplex_row *row = &model->rows[model->row_count - 1];
    int64_t *at = &model->columns[column].last_entry;
    if (*at < (model->row_count > 1 ? row[-1].end : 0)) {
        const int64_t count = model->entries + 1;
        if (!grow_array(&model->index, &model->index_capacity, count, sizeof *model->index) ||
            !grow_array(&model->value, &model->value_capacity, count, sizeof *model->value))
            return no_memory(model);
        *at = model->entries;
        model->index[*at] = (int32_t)column;
        model->value[*at] = 0;
        row->end = model->entries = count;
    }
    return reading_check_coefficient(model->in, model->value[*at] += value);
}

bu_status cplex_add_row(cplex_model *model, const char *label)
{
    const int64_t row = model->row_count, next = model->labels.count;
    if (row == model->in->options.most_names)
        return reading_fail(model->in, "more than the limit of %ld rows", (long)row);
    const int64_t found = label ? names_add(&model->labels, label) : next;
    if (found < 0 || !grow_array(&model->rows, &model->row_capacity, row + 1, sizeof(cplex_row)))
        return no_memory(model);
    if (found != next)
        return reading_fail(model->in, "row '%s' is defined twice", excerpt(label).text);
    model->rows[model->row_count++] =
        (cplex_row){-INFINITY, INFINITY, model->entries, label ? found : -1};
    return BU_OK;
}

static bu_status set_bound(reading *in, double *lower, double *upper, comparison sense,
                           double value)
{
    if (sense != AT_MOST)
        *lower = as_bound(value);
    if (sense != AT_LEAST)
        *upper = as_bound(value);
    return *lower == INFINITY || *upper == -INFINITY
               ? reading_fail(in, "an infinite bound on the wrong side")
               : BU_OK;
}

bu_status cplex_bound_row(cplex_model *model, comparison sense, double value)
{
    cplex_row *row = &model->rows[model->row_count - 1];
    return set_bound(model->in, &row->lower, &row->upper, sense, value);
}

bu_status cplex_bound_column(cplex_model *model, int64_t column, comparison sense, double value)
{
    cplex_column *c = &model->columns[column];
    return set_bound(model->in, &c->lower, &c->upper, sense, value);
}

/* Drops the entries that are zero, as given or as added up. */
static bu_status finish_matrix(cplex_model *model, lp_problem *p, arena *memory)
{
    const lp_problem rows = {.m = model->column_names.count,
                             .n = model->row_count,
                             .start = ARENA_NEW(memory, int64_t, model->row_count + 1),
                             .index = model->index,
                             .value = model->value};
    if (!rows.start)
        return no_memory(model);
    for (int64_t i = 0, t = 0, kept = 0; i < model->row_count; rows.start[++i] = kept) {
        for (; t < model->rows[i].end; t++) {
            rows.index[kept] = rows.index[t];
            rows.value[kept] = rows.value[t];
            kept += rows.value[t] != 0;
        }
    }
    return lp_transpose(&rows, p, &model->in->error);
}

static bu_status finish_rows(cplex_model *model, lp_problem *p, arena *memory)
{
    const char **names = ARENA_NEW(memory, const char *, p->m);
    if (!names)
        return no_memory(model);
    for (int64_t i = 0; i < p->m; i++) {
        const cplex_row row = model->rows[i];
        p->row_lower[i] = row.lower;
        p->row_upper[i] = row.upper;
        names[i] = row.label < 0 ? NULL : names_at(&model->labels, row.label);
    }
    return lp_rename(p, true, p->m, names, &model->in->error);
}

static void finish_columns(cplex_model *model, lp_problem *p)
{
    for (int64_t j = 0, crossed = 0; j < p->n; j++) {
        const cplex_column c = model->columns[j];
        if (isnan(c.lower) && c.upper < 0 && !crossed++)
            reading_warn(model->in,
                         "columns with a negative upper bound and no lower bound, such as '%s', "
                         "keep the lower bound 0. Write -inf <= before the name to remove it",
                         excerpt(names_at(&model->column_names, j)).text);
        p->cost[j] = c.cost;
        p->lower[j] = isnan(c.lower) || (c.is_binary && c.lower < 0) ? 0 : c.lower;
        p->upper[j] = c.is_binary ? fmin(c.upper, 1) : c.upper;
    }
    p->column_names = model->column_names;
    model->column_names = (name_set){0};
}

bu_status cplex_finish(cplex_model *model, lp_problem *p)
{
    model->in->line = 0;
    if (model->empty_columns > MOST_NAMED)
        reading_warn(model->in, "%ld columns in all are in neither the objective nor a constraint",
                     (long)model->empty_columns);
    if (model->has_integers)
        reading_warn_of_integers(model->in);
    arena memory = {0};
    bu_status status = finish_matrix(model, p, &memory);
    if (status == BU_OK)
        status = finish_rows(model, p, &memory);
    if (status == BU_OK)
        finish_columns(model, p);
    p->maximize = model->maximize;
    p->offset = model->offset;
    arena_free(&memory);
    return status;
}

void cplex_model_free(cplex_model *model)
{
    names_free(&model->labels);
    names_free(&model->column_names);
    free(model->columns);
    free(model->rows);
    free(model->index);
    free(model->value);
}
