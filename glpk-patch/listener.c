/* SPDX-License-Identifier: GPL-3.0-or-later
 * Times GLPK's own LU and records its calls, without changing any of them. */
#include <stdlib.h>

#include "bu/trace/writer.h"
#include "glpk-patch/held.h"
#include "glpk-patch/stock.h"

struct bu_listener {
    glpk_binding *binding;
    bu_stats *stats;
    double began;
    int64_t m;
    trace_writer *recorder;
    column_store b;
    arena memory;
    int32_t *rows; /* with `values`, room for a column as GLPK writes it */
    double *values;
};

static void run_out(glpk_binding *binding)
{
    glpk_fail(binding, &(bu_error){BU_NO_MEMORY, "out of memory"});
}

bu_listener *bu_listener_create(void)
{
    glpk_binding *binding = glpk_bound();
    if (!binding || !stock_of(&binding->run.options->basis))
        return NULL;
    bu_listener *l = binding->listener = calloc(1, sizeof *l);
    if (l)
        *l = (bu_listener){.binding = binding, .stats = &binding->run.outcome->stats};
    else
        run_out(binding);
    return l;
}

static void end_recording(bu_listener *l)
{
    bu_error error;
    if (trace_writer_close(l->recorder, &error) != BU_OK)
        glpk_fail(l->binding, &error);
    l->recorder = NULL;
    store_destroy(&l->b);
    arena_free(&l->memory);
}

void bu_listener_delete(bu_listener *l)
{
    if (!l)
        return;
    end_recording(l);
    if (l->binding->listener == l)
        l->binding->listener = NULL;
    free(l);
}

static void start_basis(bu_listener *l, int64_t m)
{
    const char *path = glpk_claim_recording(l->binding);
    bu_error error;
    end_recording(l);
    l->m = m;
    l->binding->first_loads++;
    if (!path)
        return;
    l->rows = ARENA_NEW(&l->memory, int32_t, m + 1);
    l->values = ARENA_NEW(&l->memory, double, m + 1);
    if (l->memory.failed || !store_create(&l->b, m, 0))
        run_out(l->binding);
    else if (trace_writer_open(path, m, &l->recorder, &error) != BU_OK)
        glpk_fail(l->binding, &error);
}

void bu_listener_begin(bu_listener *l)
{
    if (l)
        l->began = now_seconds();
}

static void take_column(bu_listener *l, int64_t k, bu_packed column)
{
    if (!store_set(&l->b, k, column))
        run_out(l->binding);
}

void bu_listener_factorized(bu_listener *l, int result, int m, bu_seam_column_fn *column,
                            void *info)
{
    if (!l)
        return;
    l->stats->load_s += now_seconds() - l->began;
    l->stats->loads++;
    if (m != l->m)
        start_basis(l, m);
    if (!l->recorder || result != 0)
        return;
    for (int k = 0; k < m; k++) {
        const int count = column(info, k + 1, l->rows, l->values);
        take_column(l, k, glpk_column(count, l->rows, l->values, l->rows + 1));
    }
    trace_write_load(l->recorder, l->b.columns);
}

/* An update that fails reaches the trace with the factorisation that follows it. */
void bu_listener_updated(bu_listener *l, int result, int j, int len, const int ind[],
                         const double val[])
{
    if (!l)
        return;
    l->stats->update_s += now_seconds() - l->began;
    l->stats->updates++;
    if (!l->recorder || result != 0)
        return;
    take_column(l, j - 1, glpk_column(len, ind, val, l->rows));
    trace_write_update(l->recorder, j - 1, l->b.columns[j - 1]);
}

static void record_solve(bu_listener *l, trace_tag tag, double *x)
{
    bu_sparse rhs = {BU_UNLISTED, l->rows, x};
    sparse_list(&rhs, l->m);
    if (tag == TRACE_ENTERING) /* x is minus the column */
        sparse_negate(&rhs, l->m);
    trace_write_solve(l->recorder, tag, &rhs);
    if (tag == TRACE_ENTERING)
        sparse_negate(&rhs, l->m);
}

void bu_listener_begin_solve(bu_listener *l, int is_btran, double x[])
{
    const bool is_entering = glpk_take_purpose() == BU_SEAM_ENTERING;
    if (l && l->recorder)
        record_solve(l, is_btran ? TRACE_BTRAN : is_entering ? TRACE_ENTERING : TRACE_FTRAN, x + 1);
    bu_listener_begin(l);
}

void bu_listener_solved(bu_listener *l, int is_btran)
{
    if (!l)
        return;
    *(is_btran ? &l->stats->btran_s : &l->stats->ftran_s) += now_seconds() - l->began;
    ++*(is_btran ? &l->stats->btrans : &l->stats->ftrans);
}
