#include "solve/revised/columns.h"

#include <string.h>

static bu_status create_dense(columns *a, bu_error *error)
{
    const int64_t m = a->lp->m, n = a->lp->n;
    a->slot = ARENA_NEW(&a->memory, int64_t, n);
    a->variable = ARENA_NEW(&a->memory, int64_t, n);
    if (a->memory.failed)
        return OUT_OF_MEMORY(error);
    a->dense = bu_pool_matrix(&a->pool, m, n);
    a->tall = bu_pool_vector(&a->pool, m);
    a->wide = bu_pool_vector(&a->pool, n);
    if (a->pool.error.status != BU_OK)
        return FAIL(error, BU_NO_MEMORY, "%s", a->pool.error.message);
    for (int64_t j = 0; j < n; j++)
        a->slot[j] = a->variable[j] = j;
    model_load(a->lp, a->pool.device, (model_block){.row = 0, .column = 0, .to = a->dense},
               a->work);
    for (int64_t i = 0; i < m; i++)
        columns_moved(a, a->order->basic[i]);
    return BU_OK;
}

static bu_status create_sparse(columns *a, bu_error *error)
{
    const model *lp = a->lp;
    const lp_problem *p = lp->problem;
    a->row_start = ARENA_NEW(&a->memory, int64_t, lp->m + 2);
    a->rows = ARENA_NEW(&a->memory, int64_t, lp->m + 1);
    a->index = ARENA_NEW(&a->memory, int32_t, p->start[lp->n]);
    a->value = ARENA_NEW(&a->memory, double, p->start[lp->n]);
    if (a->memory.failed)
        return OUT_OF_MEMORY(error);
    for (int64_t t = 0; t < p->start[lp->n]; t++)
        a->row_start[p->index[t] + 2]++;
    for (int64_t i = 0; i < lp->m; i++)
        a->row_start[i + 2] += a->row_start[i + 1];
    for (int64_t j = 0; j < lp->n; j++)
        for (int64_t t = 0, count = model_column(lp, j, a->rows, a->work); t < count; t++) {
            const int64_t at = a->row_start[a->rows[t] + 1]++;
            a->index[at] = (int32_t)j;
            a->value[at] = a->work[t];
        }
    return BU_OK;
}

bu_status columns_create(columns *a, const model *lp, const partition *order, bu_device *device,
                         bu_error *error)
{
    *a = (columns){.lp = lp, .order = order, .pool.device = device};
    a->work = ARENA_NEW(&a->memory, double, lp->n + lp->m);
    return lp->problem->start ? create_sparse(a, error) : create_dense(a, error);
}

void columns_free(columns *a)
{
    bu_pool_free(&a->pool);
    arena_free(&a->memory);
}

void columns_moved(columns *a, int64_t variable)
{
    if (!a->slot || variable >= a->lp->n)
        return;
    bu_device *device = a->pool.device;
    const int64_t from = a->slot[variable],
                  to = a->order->place[variable] >= 0 ? --a->dense.cols : a->dense.cols++;
    if (from == to)
        return;
    bu_copy(device, bu_span(a->tall, a->lp->m), bu_column(a->dense, from));
    bu_copy(device, bu_column(a->dense, from), bu_column(a->dense, to));
    bu_copy(device, bu_column(a->dense, to), bu_span(a->tall, a->lp->m));
    a->slot[a->variable[from] = a->variable[to]] = from;
    a->slot[a->variable[to] = variable] = to;
}

static void add_sparse_column(columns *a, int64_t variable, double factor, double *y)
{
    for (int64_t t = 0, count = model_column(a->lp, variable, a->rows, a->work); t < count; t++)
        y[a->rows[t]] += factor * a->work[t];
}

void columns_get(columns *a, int64_t q, double *y)
{
    const int64_t variable = a->order->nonbasic[q], m = a->lp->m;
    memset(y, 0, (size_t)m * sizeof *y);
    if (variable >= a->lp->n)
        y[variable - a->lp->n] = 1;
    else if (!a->slot)
        add_sparse_column(a, variable, 1, y);
    else {
        bu_copy(a->pool.device, bu_span(a->tall, m), bu_column(a->dense, a->slot[variable]));
        bu_download(a->pool.device, y, a->tall, m);
    }
}

void columns_multiply(columns *a, const double *x, double *y)
{
    const int64_t m = a->lp->m, n = a->lp->n;
    memset(y, 0, (size_t)m * sizeof *y);
    if (a->slot) {
        for (int64_t k = 0; k < a->dense.cols; k++)
            a->work[k] = x[-1 - a->order->place[a->variable[k]]];
        bu_upload(a->pool.device, a->wide, a->work, a->dense.cols);
        bu_gemv(a->pool.device, a->dense, a->wide, a->tall);
        bu_download(a->pool.device, y, a->tall, m);
    }
    for (int64_t j = 0; j < n; j++) {
        const int64_t variable = a->order->nonbasic[j];
        if (variable >= n)
            y[variable - n] += x[j];
        else if (!a->slot && x[j] != 0)
            add_sparse_column(a, variable, x[j], y);
    }
}

void columns_multiply_t(columns *a, const double *x, double *y)
{
    const int64_t m = a->lp->m, n = a->lp->n, *nonbasic = a->order->nonbasic;
    bu_device *device = a->pool.device;
    if (a->slot) {
        bu_upload(device, a->tall, x, m);
        device->ops->combine_rows(device, a->dense, a->tall, a->wide, BU_SET);
        bu_download(device, a->work, a->wide, a->dense.cols);
    } else {
        memset(a->work, 0, (size_t)n * sizeof *a->work);
        for (int64_t i = 0; i < m; i++)
            for (int64_t t = a->row_start[i]; x[i] != 0 && t < a->row_start[i + 1]; t++)
                a->work[a->index[t]] += x[i] * a->value[t];
    }
    for (int64_t j = 0; j < n; j++)
        y[j] = nonbasic[j] >= n ? x[nonbasic[j] - n]
                                : a->work[a->slot ? a->slot[nonbasic[j]] : nonbasic[j]];
}
