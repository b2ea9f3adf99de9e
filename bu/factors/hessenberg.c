#include "bu/factors/hessenberg.h"

#include <cblas.h>
#include <string.h>

#include "bu/device/cpu/openblas.h"

WIDEST_FUSED_VECTORS void plane_apply(plane p, double *restrict top, double *restrict bottom,
                                      int64_t count)
{
    for (int64_t j = 0; j < count; j++) {
        const double x = top[j], y = bottom[j];
        top[j] = p.top[0] * x + p.top[1] * y;
        bottom[j] = p.bottom[0] * x + p.bottom[1] * y;
    }
}

void hessenberg_form(bu_matrix u, int64_t c, const double *spike)
{
    const int64_t last = u.cols - 1;
    for (int64_t i = 0; i < u.rows; i++) {
        double *row = u.data + i * u.ld;
        const int64_t first = max64(c, i - 1);
        memmove(row + first, row + first + 1, (size_t)(last - first) * sizeof *row);
        row[last] = spike[i];
    }
}

void hessenberg_reduce(bu_matrix u, int64_t c, plane_fn *choose, plane *planes)
{
    for (int64_t i = c; i + 1 < u.rows; i++) {
        double *top = u.data + i * u.ld + i, *bottom = top + u.ld;
        planes[i] = choose(*top, *bottom);
        plane_apply(planes[i], top, bottom, u.cols - i);
        *bottom = 0;
    }
}

void upper_solve(bu_matrix u, bool transposed, double *x)
{
    int64_t first = 0;
    while (transposed && first < u.rows && x[first] == 0)
        first++;
    if (first == u.rows)
        return;
    const blas_turn turn = blas_begin(1);
    cblas_dtrsv(CblasRowMajor, CblasUpper, transposed ? CblasTrans : CblasNoTrans, CblasNonUnit,
                (int)(u.rows - first), u.data + first * (u.ld + 1), (int)u.ld, x + first, 1);
    blas_end(turn);
}

void move_to_end(int32_t *items, int64_t c, int64_t count)
{
    const int32_t item = items[c];
    memmove(items + c, items + c + 1, (size_t)(count - 1 - c) * sizeof *items);
    items[count - 1] = item;
}
