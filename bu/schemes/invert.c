/* Inverting a basis, on the host. With its unit columns ordered last, B and its inverse are
 *
 *     [ C 0 ]      [  C^-1    0 ]
 *     [ D I ] and  [ -D C^-1  I ],
 *
 * so only the s by s core C is inverted. In a sparse basis much of the core can be ordered as a
 * leading triangle, which goes by substitution. LAPACK inverts the rest, the nucleus. */
#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/vectors.h"
#include "bu/basis.h"
#include "bu/device/cpu/arithmetic.h"
#include "bu/factors/interrupt.h"
#include "bu/factors/singular.h"

enum {
    PANEL = 128,      /* rows of D multiplied at a time, and LAPACK's work space in rows */
    SPARSE_PANEL = 24 /* a panel with under one non-zero in this many goes without gemm */
};

typedef struct loader {
    bu_basis *basis;
    bu_inverse inverse;
    blas_turn turn;
    arena memory;
    int64_t *rows;          /* one column of B ... */
    double *values;         /* ... as the caller gives it */
    int64_t *core_position; /* the s columns of B that are not unit vectors */
    int64_t *slot;          /* for each row of B, its row in [C; D] */
    int64_t *row_count,
        *row_mask;    /* of each row's entries in the core: how many, and their columns xor-ed */
    int64_t triangle; /* the order of the leading triangle */
    double *row_scale, *column_scale, *work;
    lapack_int *swaps;
} loader;

static bu_status fetch(loader *l, int64_t k, int64_t *count)
{
    const column_source b = {
        .column = l->inverse.column, .user = l->inverse.user, .rows = l->rows, .values = l->values};
    return basis_fetch(l->basis, b, k, count);
}

/* Enters the column just fetched into the rows' counts, or takes it out again. */
static void tally(loader *l, int64_t k, int64_t count, int change)
{
    for (int64_t t = 0; t < count; t++) {
        if (l->values[t] == 0)
            continue;
        l->row_count[l->rows[t]] += change;
        l->row_mask[l->rows[t]] ^= k;
    }
}

static bu_status find_units(loader *l)
{
    bu_inverse *inverse = &l->inverse;
    for (int64_t i = 0; i < inverse->m; i++)
        inverse->unit_position[i] = inverse->stored_row[i] = l->slot[i] = -1;
    inverse->s = inverse->m;
    for (int64_t k = 0, count; k < inverse->m; k++) {
        TRY(fetch(l, k, &count));
        if (count == 1 && l->values[0] == 1 && inverse->unit_position[l->rows[0]] < 0) {
            inverse->unit_position[l->rows[0]] = k;
            l->slot[l->rows[0]] = inverse->stored_row[k] = --inverse->s;
        } else {
            tally(l, k, count, 1);
        }
    }
    return BU_OK;
}

static void place_row(loader *l, int64_t i, int64_t at)
{
    l->slot[i] = at;
    l->inverse.stored_column[at] = i;
}

static void place_column(loader *l, int64_t k, int64_t at)
{
    l->inverse.stored_row[k] = at;
    l->core_position[at] = k;
}

/* A row with one entry left among the unplaced columns extends the triangle. */
static bu_status order_core(loader *l)
{
    const int64_t m = l->inverse.m;
    int64_t *waiting = ARENA_NEW(&l->memory, int64_t, m), top = 0, count;
    if (!waiting)
        return OUT_OF_MEMORY(&l->basis->error);
    for (int64_t i = 0; i < m; i++)
        if (l->slot[i] < 0 && l->row_count[i] == 1)
            waiting[top++] = i;
    while (top) {
        int64_t i = waiting[--top], k = l->row_mask[i];
        if (l->row_count[i] != 1)
            continue;
        place_row(l, i, l->triangle);
        place_column(l, k, l->triangle++);
        TRY(fetch(l, k, &count));
        tally(l, k, count, -1);
        for (int64_t t = 0; t < count; t++)
            if (l->values[t] != 0 && l->slot[l->rows[t]] < 0 && l->row_count[l->rows[t]] == 1)
                waiting[top++] = l->rows[t];
    }
    for (int64_t i = 0, rows = l->triangle, columns = l->triangle; i < m; i++) {
        if (l->slot[i] < 0)
            place_row(l, i, rows++);
        if (l->inverse.stored_row[i] < 0)
            place_column(l, i, columns++);
    }
    return BU_OK;
}

static bu_status gather_core(loader *l)
{
    const int64_t m = l->inverse.m, s = l->inverse.s;
    TRY(require_host_memory(bu_matrix_bytes(m + PANEL, s), "inverting the basis",
                            &l->basis->error));
    bu_matrix w = {.data = NULL, .rows = m, .cols = s, .ld = padded_length(s)};
    w.data = ARENA_NEW(&l->memory, double, m *w.ld);
    l->work = ARENA_NEW(&l->memory, double, PANEL *w.ld);
    l->row_scale = ARENA_NEW(&l->memory, double, s);
    l->column_scale = ARENA_NEW(&l->memory, double, s);
    l->swaps = ARENA_NEW(&l->memory, lapack_int, s);
    if (l->memory.failed)
        return OUT_OF_MEMORY(&l->basis->error);
    l->inverse.values = w;
    for (int64_t c = 0, count; c < s; c++) {
        TRY(fetch(l, l->core_position[c], &count));
        for (int64_t t = 0; t < count; t++)
            w.data[l->slot[l->rows[t]] * w.ld + c] += l->values[t];
    }
    return BU_OK;
}

static void scale(bu_matrix core, const double *row_scale, const double *column_scale)
{
    for (int64_t i = 0; i < core.rows; i++)
        for (int64_t j = 0; j < core.cols; j++)
            core.data[i * core.ld + j] *= row_scale[i] * column_scale[j];
}

/* Scales by powers of two, which is exact, so that "singular" does not depend on the units. */
static void equilibrate(loader *l, bu_matrix core)
{
    for (int64_t i = 0; i < core.rows; i++) {
        const double *row = core.data + i * core.ld;
        l->row_scale[i] = reciprocal_power_of_two(fabs(row[cblas_idamax((int)core.cols, row, 1)]));
        for (int64_t j = 0; j < core.cols; j++)
            l->column_scale[j] = worse(l->column_scale[j], fabs(row[j]) * l->row_scale[i]);
    }
    for (int64_t j = 0; j < core.cols; j++)
        l->column_scale[j] = reciprocal_power_of_two(l->column_scale[j]);
    scale(core, l->row_scale, l->column_scale);
}

/* LAPACK has factored C^T, so a tiny pivot j pairs row j of C with the column swapped there. */
static bu_status check_pivots(loader *l, bu_matrix lu)
{
    int64_t *order = l->core_position + l->triangle;
    bu_status status = BU_OK;
    for (int64_t j = 0; status != BU_NO_MEMORY && j < lu.rows; j++) {
        int64_t swapped = order[l->swaps[j] - 1];
        order[l->swaps[j] - 1] = order[j];
        order[j] = swapped;
        if (!(fabs(lu.data[j * lu.ld + j]) > SINGULAR_PIVOT))
            status =
                bu_scheme_repair(l->basis, order[j], l->inverse.stored_column[l->triangle + j]);
    }
    return status;
}

static bu_status invert_nucleus(loader *l, bu_matrix core)
{
    equilibrate(l, core);
    if (!interruptible_getrf(l->basis, &l->turn, core, l->swaps))
        return BU_FAILED;
    TRY(check_pivots(l, core));
    if (!interruptible_getri(l->basis, &l->turn, core, l->swaps, l->work, PANEL))
        return BU_FAILED;
    const double *inverse_row_scale = l->column_scale, *inverse_column_scale = l->row_scale;
    scale(core, inverse_row_scale, inverse_column_scale);
    return BU_OK;
}

static bool is_interrupted(loader *l)
{
    return is_interrupted_in_turn(l->basis, &l->turn);
}

/* rows <- -rows X, where X is the inverse of the leading block that the rows are as wide as. */
static void multiply_by_leading(loader *l, bu_matrix rows)
{
    const double *x = l->inverse.values.data;
    const int order = (int)rows.cols, ld = (int)rows.ld;
    for (int64_t first = 0; order && first < rows.rows && !(first && is_interrupted(l));
         first += PANEL) {
        bu_matrix panel = bu_rows(rows, first, min64(PANEL, rows.rows - first));
        int64_t filled = 0;
        for (int64_t i = 0; i < panel.rows; i++) {
            for (int64_t j = 0; j < order; j++)
                filled += (l->work[i * order + j] = panel.data[i * ld + j]) != 0;
            cpu_fill(NULL, bu_row(panel, i), 0);
        }
        if (filled * SPARSE_PANEL >= panel.rows * order) {
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)panel.rows, order, order,
                        -1, l->work, order, x, ld, 0, panel.data, ld);
            continue;
        }
        for (int64_t t = 0; t < panel.rows * order; t++) {
            if (l->work[t] == 0)
                continue;
            int64_t j = t % order, length = j < l->triangle ? j + 1 : order;
            cblas_daxpy((int)length, -l->work[t], x + j * ld, 1, panel.data + t / order * ld, 1);
        }
    }
}

static bu_status invert_triangle(loader *l)
{
    for (int64_t p = 0; p < l->triangle && !(p % PANEL == PANEL - 1 && is_interrupted(l)); p++) {
        bu_matrix row = bu_columns(bu_rows(l->inverse.values, p, 1), 0, p);
        row.data[p] = 1 / row.data[p];
        for (int64_t j = 0; j < p; j++)
            row.data[j] *= row.data[p];
        multiply_by_leading(l, row);
        if (!isfinite(cblas_dasum((int)p + 1, row.data, 1)))
            return FAIL(&l->basis->error, BU_SINGULAR,
                        "the basis is singular: its inverse overflows");
    }
    return BU_OK;
}

/* With T the triangle and N the nucleus, the block L beside N becomes -N^-1 L T^-1. */
static void finish_beside_nucleus(loader *l, bu_matrix beside, bu_matrix nucleus)
{
    const int n = (int)nucleus.rows, ld = (int)nucleus.ld;
    multiply_by_leading(l, beside);
    for (int64_t j = 0; j < beside.cols && !is_interrupted(l); j += PANEL) {
        bu_matrix panel = bu_columns(beside, j, min64(PANEL, beside.cols - j)),
                  copy = {.data = l->work, .rows = n, .cols = panel.cols, .ld = PANEL};
        for (int64_t i = 0; i < n; i++)
            cpu_copy(NULL, bu_row(copy, i), bu_row(panel, i));
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, (int)panel.cols, n, 1,
                    nucleus.data, ld, copy.data, PANEL, 0, panel.data, ld);
    }
}

static bu_status invert_core(loader *l)
{
    TRY(invert_triangle(l));
    const int64_t m = l->inverse.m, s = l->inverse.s, t = l->triangle;
    if (t < s) {
        bu_matrix rows = bu_rows(l->inverse.values, t, s - t);
        TRY(invert_nucleus(l, bu_columns(rows, t, s - t)));
        finish_beside_nucleus(l, bu_columns(rows, 0, t), bu_columns(rows, t, s - t));
    }
    multiply_by_leading(l, bu_rows(l->inverse.values, s, m - s));
    return is_interrupted(l) ? BU_FAILED : BU_OK;
}

/* A row or a column that is all below the range would be rounded to zero. */
static bu_status require_range_of_float(loader *l)
{
    const bu_matrix w = l->inverse.values;
    double *of_column = memset(l->values, 0, (size_t)w.cols * sizeof *of_column), least = INFINITY;
    for (int64_t i = 0; i < w.rows; i++) {
        const double *row = bu_row(w, i).data, largest = largest_magnitude(row, w.cols);
        if (largest > FLT_MAX)
            return FAIL(&l->basis->error, BU_SINGULAR,
                        "the basis is singular in single precision: its inverse overflows");
        least = i < l->inverse.s ? fmin(least, largest) : least;
        for (int64_t c = 0; c < w.cols; c++)
            of_column[c] = larger(of_column[c], fabs(row[c]));
    }
    for (int64_t c = 0; c < w.cols; c++)
        least = fmin(least, of_column[c]);
    return least >= FLT_MIN
               ? BU_OK
               : FAIL(&l->basis->error, BU_SINGULAR,
                      "the basis is singular in single precision: its inverse underflows");
}

static bu_status invert(loader *l)
{
    const int64_t m = l->inverse.m;
    l->rows = ARENA_NEW(&l->memory, int64_t, m);
    l->values = ARENA_NEW(&l->memory, double, m);
    l->core_position = ARENA_NEW(&l->memory, int64_t, m);
    l->slot = ARENA_NEW(&l->memory, int64_t, m);
    l->row_count = ARENA_NEW(&l->memory, int64_t, m);
    l->row_mask = ARENA_NEW(&l->memory, int64_t, m);
    l->inverse.unit_position = ARENA_NEW(&l->memory, int64_t, m);
    l->inverse.stored_column = ARENA_NEW(&l->memory, int64_t, m);
    l->inverse.stored_row = ARENA_NEW(&l->memory, int64_t, m);
    l->inverse.row = ARENA_NEW(&l->memory, double, m);
    l->inverse.rounded_row = ARENA_NEW(&l->memory, double, m);
    if (l->memory.failed)
        return OUT_OF_MEMORY(&l->basis->error);
    TRY(find_units(l));
    TRY(order_core(l));
    TRY(gather_core(l));
    l->turn = blas_begin(l->basis->device->host_threads);
    const bu_status status = invert_core(l);
    blas_end(l->turn);
    return status == BU_OK && l->basis->precision == BU_SINGLE ? require_range_of_float(l) : status;
}

bu_status basis_invert(bu_basis *basis, column_source b, const bu_storage *storage, void *state)
{
    loader l = {.basis = basis, .inverse = {.m = basis->m, .column = b.column, .user = b.user}};
    bu_status status = invert(&l);
    if (status == BU_OK)
        status = storage->load(state, &l.inverse);
    bu_synchronize(basis->device);
    arena_free(&l.memory);
    return status;
}

void bu_inverse_row(const bu_inverse *inverse, int64_t k, double *row)
{
    const double *stored = inverse_stored_row(inverse, k);
    for (int64_t j = 0; j < inverse->m; j++)
        row[j] = inverse->unit_position[j] == k;
    for (int64_t c = 0; c < inverse->s; c++)
        row[inverse->stored_column[c]] = stored[c];
}
