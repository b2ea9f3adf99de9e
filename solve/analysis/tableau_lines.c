#include "solve/analysis/tableau_lines.h"

#include "lp/copy.h"
#include "solve/driver/driver.h"

/* An entry this far below the largest of its line is what rounding has left of a zero. At a
 * degenerate vertex, it would shrink a range to nothing. */
static const double NOISE = 1e-11;

static int64_t basis_column(void *user, int64_t position, int64_t *rows, double *values)
{
    const tableau_lines *t = user;
    return model_column(&t->lp, t->basic[position], rows, values);
}

static bu_status list_basic(tableau_lines *t, bu_error *error)
{
    int64_t count = 0;
    for (int64_t v = 0; v < t->lp.n + t->lp.m; v++)
        if (t->status[v] == LP_BASIC && count++ < t->lp.m)
            t->basic[count - 1] = v;
    return count == t->lp.m ? BU_OK
                            : FAIL(error, BU_FAILED, "the basis has %ld variables for %ld rows",
                                   (long)count, (long)t->lp.m);
}

bu_status tableau_lines_create(tableau_lines *t, const lp_problem *p, const lp_basis_status *status,
                               int64_t threads, bu_error *error)
{
    *t = (tableau_lines){.status = status};
    TRY(model_create(&t->lp, p, NULL, error));
    TRY(lp_transpose(p, &t->rows, error));
    t->basic = ARENA_NEW(&t->memory, int64_t, p->m);
    t->work.index = ARENA_NEW(&t->memory, int32_t, p->m);
    t->work.values = ARENA_NEW(&t->memory, double, p->m);
    t->sums = ARENA_NEW(&t->memory, double, p->n + p->m);
    t->is_listed = ARENA_NEW(&t->memory, bool, p->n + p->m);
    t->line.variables = ARENA_NEW(&t->memory, int64_t, p->n + p->m);
    t->line.entries = ARENA_NEW(&t->memory, double, p->n + p->m);
    if (t->memory.failed)
        return OUT_OF_MEMORY(error);
    TRY(list_basic(t, error));
    if (!p->m)
        return BU_OK;
    const bu_options options = {.size = sizeof options,
                                .scheme = SPARSE_SCHEME,
                                .device = "cpu",
                                .threads = threads,
                                .untimed = true};
    TRY(bu_create(p->m, &options, &t->factors, error));
    return lp_basis_result(t->factors, bu_load_columns(t->factors, basis_column, t), error);
}

void tableau_lines_free(tableau_lines *t)
{
    bu_destroy(t->factors);
    model_free(&t->lp);
    lp_destroy(&t->rows);
    arena_free(&t->memory);
}

/* The change of a variable in the problem when it rises by 1 in the scaled model. */
static double unit_of(const scaled_model *lp, int64_t variable)
{
    return variable < lp->n ? lp->column_scale[variable] : -1 / lp->row_scale[variable - lp->n];
}

static void add_to_line(tableau_lines *t, int64_t variable, double term)
{
    if (!t->is_listed[variable])
        t->line.variables[t->line.count++] = variable;
    t->is_listed[variable] = true;
    t->sums[variable] += term;
}

/* Moves the sums into the line of the variable `own`, unscaled and without their noise. */
static void finish_line(tableau_lines *t, int64_t own)
{
    tableau_line *line = &t->line;
    const bool is_row = t->status[own] == LP_BASIC;
    const int64_t listed = line->count;
    double largest = 0;
    for (int64_t k = 0; k < listed; k++)
        largest = worse(fabs(t->sums[line->variables[k]]), largest);
    line->count = 0;
    for (int64_t k = 0; k < listed; k++) {
        const int64_t v = line->variables[k];
        if (fabs(t->sums[v]) > NOISE * largest && (t->status[v] == LP_BASIC) != is_row) {
            line->variables[line->count] = v;
            line->entries[line->count++] =
                t->sums[v] * unit_of(&t->lp, is_row ? own : v) / unit_of(&t->lp, is_row ? v : own);
        }
        t->sums[v] = 0;
        t->is_listed[v] = false;
    }
}

/* Hands each non-zero of the solve's result to `take`, and leaves the work vector zero. */
static void drain(tableau_lines *t, void (*take)(tableau_lines *, int64_t, double))
{
    const bu_sparse *x = &t->work;
    t->line.count = 0;
    for (int64_t k = 0; k < (x->count == BU_UNLISTED ? t->lp.m : x->count); k++) {
        const int64_t i = x->count == BU_UNLISTED ? k : x->index[k];
        if (x->values[i] != 0)
            take(t, i, x->values[i]);
        x->values[i] = 0;
    }
}

static void add_row_of_a(tableau_lines *t, int64_t i, double weight)
{
    const lp_problem *rows = &t->rows;
    const double factor = weight * t->lp.row_scale[i];
    add_to_line(t, t->lp.n + i, weight);
    for (int64_t k = rows->start[i]; k < rows->start[i + 1]; k++)
        add_to_line(t, rows->index[k],
                    factor * rows->value[k] * t->lp.column_scale[rows->index[k]]);
}

bu_status tableau_row(tableau_lines *t, int64_t position, bu_error *error)
{
    t->work.count = 1;
    t->work.index[0] = (int32_t)position;
    t->work.values[position] = 1;
    TRY(lp_basis_result(t->factors, bu_btran_sparse(t->factors, &t->work), error));
    drain(t, add_row_of_a);
    finish_line(t, t->basic[position]);
    return BU_OK;
}

static void add_basic(tableau_lines *t, int64_t position, double entry)
{
    add_to_line(t, t->basic[position], entry);
}

bu_status tableau_column(tableau_lines *t, int64_t variable, bu_error *error)
{
    t->work.count = model_column(&t->lp, variable, t->line.variables, t->line.entries);
    for (int64_t k = 0; k < t->work.count; k++) {
        t->work.index[k] = (int32_t)t->line.variables[k];
        t->work.values[t->work.index[k]] = t->line.entries[k];
    }
    if (t->work.count)
        TRY(lp_basis_result(t->factors, bu_ftran_sparse(t->factors, &t->work), error));
    drain(t, add_basic);
    finish_line(t, variable);
    return BU_OK;
}
