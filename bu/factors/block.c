/* The rest of the nucleus, once it has filled in, by LAPACK. */
#include <lapacke.h>
#include <string.h>

#include "bu/device/cpu/cpu.h"
#include "bu/factors/elimination.h"
#include "bu/factors/singular.h"

static void list_unlabelled(const elimination *e, const int32_t *label_of, int32_t *lines)
{
    for (int32_t i = 0; i < e->m; i++)
        if (label_of[i] == UNLABELLED)
            *lines++ = i;
}

static bool gather(elimination *e, const int32_t *rows, const int32_t *columns, int32_t order)
{
    bu_matrix *a = &e->block;
    a->ld = padded_length(order);
    if (!RESERVE(e->basis, a->data, order * a->ld))
        return false;
    a->rows = a->cols = order;
    memset(a->data, 0, (size_t)(order * a->ld) * sizeof *a->data);
    for (int32_t r = 0; r < order; r++)
        e->place[rows[r]] = r;
    for (int32_t c = 0; c < order; c++) {
        const list column = e->by_column.of[columns[c]];
        for (int64_t at = column.first; at < column.first + column.count; at++)
            a->data[c * a->ld + e->place[e->by_column.index[at]]] = e->by_column.value[at];
        note_growth(e, columns[c],
                    largest_magnitude(e->by_column.value + column.first, column.count));
    }
    return true;
}

/* Takes the rows' scales out again, and divides U's columns by their pivots. */
WIDEST_VECTORS static void make_unit(bu_matrix a, const double *unscale)
{
    for (int64_t c = 0; c < a.rows; c++) {
        double *column = a.data + c * a.ld;
        const double below = 1 / unscale[c], above = below / column[c];
        for (int64_t r = 0; r < c; r++)
            column[r] *= above * unscale[r];
        for (int64_t r = c + 1; r < a.cols; r++)
            column[r] *= below * unscale[r];
    }
}

/* False if a pivot is too small, and then nothing has been labelled. */
static bool factorize(elimination *e, int32_t *rows, const int32_t *columns)
{
    const bu_matrix a = e->block;
    const lapack_int order = (lapack_int)a.rows;
    lapack_int *swaps = e->mask;
    const blas_turn turn = blas_begin(e->basis->device->host_threads);
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, order, order, a.data, (lapack_int)a.ld, swaps);
    blas_end(turn);
    for (int32_t c = 0; c < order; c++)
        if (!(fabs(a.data[c * a.ld + c]) > SINGULAR_PIVOT * e->column_size[columns[c]]))
            return false;
    for (int32_t c = 0; c < order; c++) {
        const int32_t row = rows[swaps[c] - 1];
        rows[swaps[c] - 1] = rows[c];
        e->multiplier[c] = 1 / e->row_scale[row];
        take_pivot(e, row, columns[c], a.data[c * a.ld + c] * e->multiplier[c]);
    }
    make_unit(a, e->multiplier);
    e->cost += (double)order * order * (12 + order / 16.0);
    return true;
}

static int32_t list_rest(elimination *e, int32_t *rows, int32_t *columns)
{
    list_unlabelled(e, e->rows.label_of, rows);
    list_unlabelled(e, e->columns.label_of, columns);
    return e->m - e->pivots;
}

/* LAPACK does not reveal the rank, so a block that it finds singular is left to Markowitz's rule.
 */
bu_status eliminate_block(elimination *e)
{
    int32_t *rows = e->count, *columns = e->waiting;
    if (e->entries) {
        if (!gather(e, rows, columns, list_rest(e, rows, columns)))
            return BU_NO_MEMORY;
        if (factorize(e, rows, columns))
            return BU_OK;
        if (!eliminate_until(e, INFINITY))
            return BU_NO_MEMORY;
    }
    e->block.rows = e->block.cols = 0;
    const int32_t dependent = e->pivots < e->m ? list_rest(e, rows, columns) : 0;
    bu_status status = BU_OK;
    for (int32_t c = 0; status != BU_NO_MEMORY && c < dependent; c++)
        status = bu_scheme_repair(e->basis, columns[c], rows[c]);
    return status;
}
