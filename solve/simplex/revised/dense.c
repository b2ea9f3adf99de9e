/* A dense A lies on the device with its non-basic columns side by side, so that pricing reads no
 * others. */
#include <stdlib.h>
#include <string.h>

#include "bu/device/pool.h"
#include "solve/simplex/revised/nonbasic.h"

struct nonbasic_columns {
    const scaled_model *lp;
    const partition *order;
    arena memory;
    double *work;

    bu_pool pool;
    bu_matrix dense;          /* `cols` counts the non-basic ones, which come first */
    int64_t *slot, *variable; /* each column's place there, and the column at each place */
    double *tall, *wide;      /* on the device */
};

static void move_column(nonbasic_columns *a, int64_t variable)
{
    if (variable >= a->lp->n)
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

static bu_status create(const scaled_model *lp, const partition *order, bu_basis *basis,
                        nonbasic_columns **made, bu_error *error)
{
    const int64_t m = lp->m, n = lp->n;
    bu_device *device = bu_basis_device(basis);
    nonbasic_columns *a = *made = malloc(sizeof *a);
    if (!a)
        return OUT_OF_MEMORY(error);
    *a = (nonbasic_columns){.lp = lp, .order = order, .pool.device = device};
    a->work = ARENA_NEW(&a->memory, double, n);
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
    model_load(lp, device, (model_block){.row = 0, .column = 0, .to = a->dense}, a->work);
    for (int64_t i = 0; i < m; i++)
        move_column(a, order->basic[i]);
    return BU_OK;
}

static void destroy(nonbasic_columns *a)
{
    bu_pool_free(&a->pool);
    arena_free(&a->memory);
    free(a);
}

static void follow(nonbasic_columns *a, const scaled_model *lp, const partition *order)
{
    a->lp = lp;
    a->order = order;
}

static void exchanged(nonbasic_columns *a, int64_t p, int64_t q)
{
    move_column(a, a->order->basic[p]);
    move_column(a, a->order->nonbasic[q]);
}

static void column(nonbasic_columns *a, int64_t q, bu_sparse *y)
{
    const int64_t variable = a->order->nonbasic[q], m = a->lp->m;
    y->count = BU_UNLISTED;
    if (variable >= a->lp->n) {
        memset(y->values, 0, (size_t)m * sizeof *y->values);
        y->values[variable - a->lp->n] = 1;
    } else {
        bu_copy(a->pool.device, bu_span(a->tall, m), bu_column(a->dense, a->slot[variable]));
        bu_download(a->pool.device, y->values, a->tall, m);
    }
}

static void multiply(nonbasic_columns *a, const bu_sparse *x, bu_sparse *y)
{
    const int64_t n = a->lp->n, *at = a->order->nonbasic;
    for (int64_t k = 0; k < a->dense.cols; k++)
        a->work[k] = x->values[-1 - a->order->place[a->variable[k]]];
    bu_upload(a->pool.device, a->wide, a->work, a->dense.cols);
    bu_gemv(a->pool.device, a->dense, a->wide, a->tall);
    bu_download(a->pool.device, y->values, a->tall, a->lp->m);
    for (int64_t j = 0; j < n; j++)
        if (at[j] >= n)
            y->values[at[j] - n] += x->values[j];
    y->count = BU_UNLISTED;
}

static void multiply_t(nonbasic_columns *a, const bu_sparse *x, bu_sparse *y)
{
    const int64_t n = a->lp->n, *at = a->order->nonbasic;
    bu_device *device = a->pool.device;
    bu_upload(device, a->tall, x->values, a->lp->m);
    arithmetic_of(device)->combine_rows(device, a->dense, a->tall, a->wide, BU_SET);
    bu_download(device, a->work, a->wide, a->dense.cols);
    for (int64_t j = 0; j < n; j++)
        y->values[j] = at[j] >= n ? x->values[at[j] - n] : a->work[a->slot[at[j]]];
    y->count = BU_UNLISTED;
}

const nonbasic_ops dense_nonbasic = {.create = create,
                                     .destroy = destroy,
                                     .follow = follow,
                                     .exchanged = exchanged,
                                     .column = column,
                                     .multiply = multiply,
                                     .multiply_t = multiply_t};
