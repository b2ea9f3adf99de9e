#include "lp/mps_model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bu_status no_memory(mps_model *model)
{
    return reading_lacks_memory(model->in, model->entries);
}

bu_status mps_add_row(mps_model *model, char type, const char *name)
{
    const int64_t row = model->row_names.count;
    if (row == model->in->options.most_names)
        return reading_fail(model->in, "more than the limit of %ld rows", (long)row);
    int64_t found = names_add(&model->row_names, name);
    if (found < 0 || !grow_array(&model->rows, &model->row_capacity, row + 1, sizeof(mps_row)))
        return no_memory(model);
    if (found != row)
        return reading_fail(model->in, "row '%s' is defined twice", excerpt(name).text);
    model->rows[row] = (mps_row){.type = type,
                                 .index = type == 'N' ? -1 : (int32_t)model->constraints++,
                                 .last_column = 0,
                                 .rhs = NAN,
                                 .range = NAN};
    if (type != 'N' || model->objective >= 0)
        return BU_OK;
    if (!model->wanted_objective.count || names_find(&model->wanted_objective, name) >= 0)
        model->objective = row;
    return BU_OK;
}

bu_status mps_use_column(mps_model *model, const char *name)
{
    const int64_t column = model->column_names.count;
    if (column && strcmp(name, names_at(&model->column_names, column - 1)) == 0)
        return BU_OK;
    if (column == model->in->options.most_names)
        return reading_fail(model->in, "more than the limit of %ld columns", (long)column);
    int64_t found = names_add(&model->column_names, name);
    if (found < 0 ||
        !grow_array(&model->columns, &model->column_capacity, column + 1, sizeof(mps_column)))
        return no_memory(model);
    if (found != column)
        return reading_fail(model->in,
                            "column '%s' comes again after others; keep its lines together",
                            excerpt(name).text);
    model->columns[column] =
        (mps_column){.cost = 0, .lower = NAN, .upper = INFINITY, .start = model->entries};
    return BU_OK;
}

bu_status mps_add_empty_column(mps_model *model, const char *name)
{
    if (model->empty_columns++ < MOST_NAMED)
        reading_warn(model->in, "column '%s' is not in COLUMNS; taking it as one with no entries",
                     excerpt(name).text);
    return mps_use_column(model, name);
}

bu_status mps_add_entry(mps_model *model, int64_t row, double value)
{
    const int64_t columns = model->column_names.count;
    mps_row *r = &model->rows[row];
    TRY(reading_check_coefficient(model->in, value));
    if (r->last_column == columns)
        return reading_fail(model->in, "column '%s' has two entries in row '%s'",
                            excerpt(names_at(&model->column_names, columns - 1)).text,
                            excerpt(names_at(&model->row_names, row)).text);
    r->last_column = (int32_t)columns;
    if (row == model->objective)
        model->columns[columns - 1].cost = value;
    if (r->index < 0 || value == 0)
        return BU_OK;
    if (model->entries == model->value_capacity &&
        !(grow_array(&model->index, &model->index_capacity, model->entries + 1,
                     sizeof *model->index) &&
          grow_array(&model->value, &model->value_capacity, model->entries + 1,
                     sizeof *model->value)))
        return no_memory(model);
    model->index[model->entries] = r->index;
    model->value[model->entries++] = value;
    return BU_OK;
}

bu_status mps_set_rhs(mps_model *model, int64_t row, double value)
{
    mps_row *r = &model->rows[row];
    const char *name = names_at(&model->row_names, row);
    if (!isnan(r->rhs))
        return reading_fail(model->in, "row '%s' has two right-hand sides", excerpt(name).text);
    r->rhs = as_bound(value);
    const bool is_dropped = r->type == 'N' && row != model->objective;
    if (isinf(r->rhs) && !is_dropped && r->type != (value > 0 ? 'L' : 'G'))
        return reading_fail(model->in, "%c row '%s' cannot have this infinite right-hand side",
                            r->type, excerpt(name).text);
    return BU_OK;
}

bu_status mps_set_range(mps_model *model, int64_t row, double value)
{
    mps_row *r = &model->rows[row];
    const char *name = names_at(&model->row_names, row);
    if (!isnan(r->range))
        return reading_fail(model->in, "row '%s' has two ranges", excerpt(name).text);
    if (r->type == 'N')
        reading_warn(model->in, "the range of free row '%s' means nothing", excerpt(name).text);
    r->range = as_bound(value);
    return BU_OK;
}

bu_status mps_set_bound(mps_model *model, mps_bound type, int64_t column, double value)
{
    mps_column *c = &model->columns[column];
    value = as_bound(value);
    if (type == MPS_UP || type == MPS_UI || type == MPS_FX)
        c->upper = value;
    if (type == MPS_LO || type == MPS_LI || type == MPS_FX)
        c->lower = value;
    if (type == MPS_FR || type == MPS_MI)
        c->lower = -INFINITY;
    if (type == MPS_FR || type == MPS_PL)
        c->upper = INFINITY;
    if (type == MPS_BV) {
        c->lower = 0;
        c->upper = 1;
    }
    model->has_integers |= type == MPS_BV || type == MPS_UI || type == MPS_LI;
    if (c->lower == INFINITY || c->upper == -INFINITY)
        return reading_fail(model->in, "column '%s' has an infinite bound on the wrong side",
                            excerpt(names_at(&model->column_names, column)).text);
    return BU_OK;
}

static bu_status finish_rows(mps_model *model, lp_problem *p)
{
    for (int64_t row = 0; row < model->row_names.count; row++) {
        mps_row r = model->rows[row];
        double rhs = isnan(r.rhs) ? 0 : r.rhs;
        if (row == model->objective)
            p->offset = 0 - rhs;
        if (r.index < 0)
            continue;
        const char *name = names_at(&model->row_names, row);
        if (isinf(rhs) && isfinite(r.range))
            return reading_fail(model->in,
                                "row '%s' has a finite range but an infinite right-hand side",
                                excerpt(name).text);
        double width = !isnan(r.range) ? fabs(r.range) : r.type == 'E' ? 0 : INFINITY;
        bool downward = r.type == 'L' || (r.type == 'E' && r.range < 0);
        p->row_lower[r.index] = !downward ? rhs : isinf(width) ? -INFINITY : rhs - width;
        p->row_upper[r.index] = downward ? rhs : isinf(width) ? INFINITY : rhs + width;
        if (names_add(&p->row_names, name) < 0)
            return no_memory(model);
    }
    return BU_OK;
}

static bu_status finish_columns(mps_model *model, lp_problem *p)
{
    p->start = malloc((size_t)(p->n + 1) * sizeof *p->start);
    if (!p->start)
        return no_memory(model);
    p->start[p->n] = model->entries;
    for (int64_t j = 0, opened = 0; j < p->n; j++) {
        mps_column c = model->columns[j];
        if (isnan(c.lower) && c.upper < 0 && !opened++)
            reading_warn(
                model->in,
                "columns with a negative upper bound and no lower bound, such as '%s', are "
                "taken as unbounded below",
                excerpt(names_at(&model->column_names, j)).text);
        p->cost[j] = c.cost;
        p->lower[j] = !isnan(c.lower) ? c.lower : c.upper < 0 ? -INFINITY : 0;
        p->upper[j] = c.upper;
        p->start[j] = c.start;
    }
    p->index = model->index;
    p->value = model->value;
    p->column_names = model->column_names;
    model->index = NULL;
    model->value = NULL;
    model->column_names = (name_set){0};
    return BU_OK;
}

bu_status mps_finish(mps_model *model, lp_problem *p)
{
    model->in->line = 0;
    if (model->objective < 0 && model->wanted_objective.count)
        return reading_fail(model->in, "OBJNAME names '%s', which is no N row",
                            excerpt(names_at(&model->wanted_objective, 0)).text);
    if (model->objective < 0)
        reading_warn(model->in, "there is no N row, so the objective is zero");
    if (model->empty_columns > MOST_NAMED)
        reading_warn(model->in, "%ld columns in all are in BOUNDS and not in COLUMNS",
                     (long)model->empty_columns);
    if (model->has_integers)
        reading_warn_of_integers(model->in);
    TRY(lp_create(p, model->constraints, model->column_names.count, &model->in->error));
    p->maximize = model->maximize;
    TRY(finish_rows(model, p));
    return finish_columns(model, p);
}

void mps_model_free(mps_model *model)
{
    names_free(&model->wanted_objective);
    names_free(&model->row_names);
    names_free(&model->column_names);
    free(model->rows);
    free(model->columns);
    free(model->index);
    free(model->value);
}
