#include "bu/factors/givens.h"

#include <string.h>

bool qr_create(bu_basis *basis, int64_t n, dense_qr *f)
{
    *f = (dense_qr){
        .basis = basis, .q_t = bu_scheme_alloc(basis, n, n), .r = bu_scheme_alloc(basis, n, n)};
    return f->q_t.data && f->r.data && RESERVE(basis, f->order, n) && RESERVE(basis, f->work, n) &&
           RESERVE(basis, f->planes, n);
}

void qr_solve(const dense_qr *f, double *x, double *spike)
{
    bu_gemv(f->basis->device, f->q_t, x, f->work);
    if (spike)
        memcpy(spike, f->work, (size_t)f->r.rows * sizeof *spike);
    upper_solve(f->r, false, f->work);
    for (int64_t c = 0; c < f->r.rows; c++)
        x[f->order[c]] = f->work[c];
}

void qr_solve_t(const dense_qr *f, double *x)
{
    for (int64_t c = 0; c < f->r.rows; c++)
        f->work[c] = x[f->order[c]];
    upper_solve(f->r, true, f->work);
    bu_gemv_t(f->basis->device, f->q_t, f->work, x);
}

static plane rotate(double top, double bottom)
{
    const double length = hypot(top, bottom), c = top / length, s = bottom / length;
    return (plane){{c, s}, {-s, c}};
}

bool qr_replace(const dense_qr *f, int64_t k, const double *spike)
{
    const int64_t n = f->r.rows;
    int64_t c = 0;
    while (f->order[c] != k)
        c++;
    const double later = (double)(n - c), in_q = later * (double)n;
    bu_step(f->basis, "shift", 2 * in_q - later * later, 0);
    hessenberg_form(f->r, c, spike);
    move_to_end(f->order, c, n);
    bu_step(f->basis, "rotate-r", later * later, 3 * later * later);
    hessenberg_reduce(f->r, c, rotate, f->planes);
    bu_step(f->basis, "rotate-q", 2 * in_q, 6 * in_q);
    for (int64_t i = c; i + 1 < n; i++)
        plane_apply(f->planes[i], bu_row(f->q_t, i).data, bu_row(f->q_t, i + 1).data, n);
    return isnormal(bu_row(f->r, n - 1).data[n - 1]);
}
