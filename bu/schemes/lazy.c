#include "bu/schemes/lazy.h"

#include <math.h>

static real_matrix pending_u(const bu_lazy *a)
{
    return bu_rows(a->u, 0, a->pending);
}
static real_matrix pending_v(const bu_lazy *a)
{
    return bu_columns(bu_rows(a->v, 0, a->pending), 0, a->matrix.cols);
}

bool bu_lazy_create(bu_lazy *a, bu_pool *pool, int64_t rows, int64_t cols, int64_t delay)
{
    *a = (bu_lazy){.device = pool->device, .matrix = bu_pool_matrix(pool, rows, cols)};
    if (a->matrix.data)
        a->u = bu_pool_matrix(pool, delay, rows);
    if (a->u.data)
        a->v = bu_pool_matrix(pool, delay, cols);
    if (a->v.data)
        a->weights = bu_pool_vector(pool, delay);
    if (!a->weights)
        bu_lazy_release(a, pool);
    return a->weights != NULL;
}

void bu_lazy_release(bu_lazy *a, bu_pool *pool)
{
    bu_pool_release(pool, a->matrix.data);
    bu_pool_release(pool, a->u.data);
    bu_pool_release(pool, a->v.data);
    bu_pool_release(pool, a->weights);
    *a = (bu_lazy){0};
}

double bu_lazy_bytes(int64_t rows, int64_t cols, int64_t delay)
{
    return bu_matrix_bytes(rows + delay, cols) + bu_matrix_bytes(delay, rows) +
           bu_matrix_bytes(1, delay);
}

/* A pivot reads about K rows of U and V, and its share of a fold is cols / K such rows, so the best
 * K goes as the root of cols. */
int64_t bu_lazy_delay(const bu_device *device, int64_t cols)
{
    int64_t delay = min64(round_up(max64((int64_t)sqrt((double)cols), 1), 8), 128);
    return max64(delay, device ? device->traits.least_delay : BU_LEAST_DELAY_BOUND);
}

void bu_lazy_multiply(bu_lazy *a, const real *x, real *y)
{
    const bu_arithmetic *ops = arithmetic_of(a->device);
    ops->gemv(a->device, a->matrix, x, y, BU_SET);
    if (!a->pending)
        return;
    ops->gemv(a->device, pending_v(a), x, a->weights, BU_SET);
    ops->gemv_t(a->device, pending_u(a), a->weights, y, BU_ADD);
}

void bu_lazy_multiply_t(bu_lazy *a, const real *x, real *y)
{
    const bu_arithmetic *ops = arithmetic_of(a->device);
    ops->gemv_t(a->device, a->matrix, x, y, BU_SET);
    if (!a->pending)
        return;
    ops->gemv(a->device, pending_u(a), x, a->weights, BU_SET);
    ops->gemv_t(a->device, pending_v(a), a->weights, y, BU_ADD);
}

void bu_lazy_row(bu_lazy *a, int64_t i, real *y)
{
    const bu_line row = {.stored = real_row(a->matrix, i),
                         .weights = real_column(pending_u(a), i),
                         .others = pending_v(a),
                         .room = a->weights};
    arithmetic_of(a->device)->read_line(a->device, &row, y);
}

void bu_lazy_column(bu_lazy *a, int64_t j, real *y)
{
    const bu_line column = {.stored = real_column(a->matrix, j),
                            .weights = real_column(pending_v(a), j),
                            .others = pending_u(a),
                            .room = a->weights};
    arithmetic_of(a->device)->read_line(a->device, &column, y);
}

void bu_lazy_clear_row(bu_lazy *a, int64_t i, bu_edits *edits)
{
    edit_fill(edits, real_row(a->matrix, i), 0);
    edit_fill(edits, real_column(pending_u(a), i), 0);
}

bu_edit *bu_lazy_clear_column(bu_lazy *a, int64_t j, bu_edits *edits)
{
    edit_fill(edits, real_column(pending_v(a), j), 0);
    return edit_fill(edits, real_column(a->matrix, j), 0);
}

void bu_lazy_copy_column(bu_lazy *a, int64_t to, int64_t from, bu_edits *edits)
{
    edit_copy(edits, real_column(a->matrix, to), real_column(a->matrix, from));
    edit_copy(edits, real_column(pending_v(a), to), real_column(pending_v(a), from));
}

void bu_lazy_fold(bu_lazy *a)
{
    if (a->pending == 1)
        arithmetic_of(a->device)->rank1(a->device, a->matrix, a->u.data, a->v.data);
    else if (a->pending)
        arithmetic_of(a->device)->rank_k(a->device, a->matrix, pending_u(a), pending_v(a));
    a->pending = 0;
}
