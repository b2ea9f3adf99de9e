/* The rest of the nucleus, once it has filled in, by LAPACK. */
#include <string.h>

#include "bu/factors/elimination.h"
#include "bu/factors/interrupt.h"
#include "bu/factors/singular.h"

static bool gather(elimination *e, const int32_t *rows, const int32_t *columns, int32_t order,
                   int32_t count)
{
    bu_matrix *a = &e->block;
    a->ld = padded_length(order);
    if (!RESERVE(e->basis, a->data, order * a->ld))
        return false;
    a->rows = count;
    a->cols = order;
    memset(a->data, 0, (size_t)(order * a->ld) * sizeof *a->data);
    for (int32_t r = 0; r < order; r++)
        e->place[rows[r]] = r;
    for (int32_t c = 0; c < count; c++) {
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

/* Of the first `count` columns. The swaps are left in e->mask. */
static bool run_lapack(elimination *e, const int32_t *rows, const int32_t *columns, int32_t count)
{
    if (!gather(e, rows, columns, e->m - e->pivots, count))
        return false;
    blas_turn turn = blas_begin(e->basis->device->host_threads);
    const bool is_done = interruptible_getrf(e->basis, &turn, e->block, e->mask);
    blas_end(turn);
    return is_done;
}

/* Moves the columns whose pivots are large enough to the front, in their order, and counts them. */
static int32_t sort_out_dependent(const elimination *e, int32_t *columns)
{
    const bu_matrix a = e->block;
    int32_t sound = 0;
    for (int32_t c = 0; c < a.rows; c++) {
        const int32_t column = columns[c];
        if (fabs(a.data[c * a.ld + c]) > SINGULAR_PIVOT * e->column_size[column]) {
            columns[c] = columns[sound];
            columns[sound++] = column;
        }
    }
    return sound;
}

static void take_pivots(elimination *e, int32_t *rows, const int32_t *columns)
{
    const bu_matrix a = e->block;
    const int32_t order = (int32_t)a.rows, *swaps = e->mask;
    for (int32_t c = 0; c < order; c++) {
        const int32_t row = rows[swaps[c] - 1];
        rows[swaps[c] - 1] = rows[c];
        e->multiplier[c] = 1 / e->row_scale[row];
        take_pivot(e, row, columns[c], a.data[c * a.ld + c] * e->multiplier[c]);
    }
    make_unit(a, e->multiplier);
    e->cost += (double)order * order * (12 + order / 16.0);
}

static int32_t list_rest(elimination *e, int32_t *rows, int32_t *columns)
{
    list_unlabelled(e->rows.label_of, e->m, rows);
    list_unlabelled(e->columns.label_of, e->m, columns);
    return e->m - e->pivots;
}

static bu_status repair(elimination *e, const int32_t *rows, const int32_t *columns, int32_t count)
{
    bu_status status = BU_OK;
    e->block.rows = e->block.cols = 0;
    for (int32_t c = 0; status != BU_NO_MEMORY && c < count; c++)
        status = bu_scheme_repair(e->basis, columns[c], rows[c]);
    return status;
}

/* A second run, of the sound columns alone, shows which rows are left for the others. */
static bu_status repair_large_block(elimination *e, int32_t *rows, const int32_t *columns,
                                    int32_t sound)
{
    if (!run_lapack(e, rows, columns, sound))
        return BU_NO_MEMORY;
    for (int32_t c = 0; c < sound; c++)
        rows[e->mask[c] - 1] = rows[c];
    return repair(e, rows + sound, columns + sound, e->m - e->pivots - sound);
}

/* LAPACK does not reveal the rank: a dependent column takes a row that a later one may have needed.
 * So a block that it finds singular is left to Markowitz's rule, unless that would take too long.
 */
bu_status eliminate_block(elimination *e)
{
    enum { LARGEST_FOR_MARKOWITZ = 300 };
    int32_t *rows = e->count, *columns = e->waiting;
    if (e->entries) {
        const int32_t order = list_rest(e, rows, columns);
        if (!run_lapack(e, rows, columns, order))
            return BU_NO_MEMORY;
        const int32_t sound = sort_out_dependent(e, columns);
        if (sound == order) {
            take_pivots(e, rows, columns);
            return BU_OK;
        }
        if (order > LARGEST_FOR_MARKOWITZ)
            return repair_large_block(e, rows, columns, sound);
        if (!eliminate_until(e, INFINITY))
            return BU_NO_MEMORY;
    }
    return repair(e, rows, columns, e->pivots < e->m ? list_rest(e, rows, columns) : 0);
}
