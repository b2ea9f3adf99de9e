/* B = Q R, both dense (Gill and Murray, 1973). Rotations cause no growth, so it never needs to be
 * factorised anew, and it is the yardstick of accuracy. */
#include <lapacke.h>
#include <string.h>

#include "bu/device/cpu/cpu.h"
#include "bu/factors/givens.h"
#include "bu/factors/lu.h"
#include "bu/schemes/schemes.h"

enum { PANEL = 64 }; /* LAPACK's work space, in columns */

typedef struct qr {
    sparse_lu lu; /* judges whether B is singular, as for the other schemes, and orders it */
    dense_qr f;
    double *spike, *core, *work;
} qr;

static double bytes(int64_t m)
{
    return lu_bytes(m) + 2 * bu_matrix_bytes(m, m);
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    TRY(lu_create(basis, m, sizeof(qr), state));
    qr *s = *state;
    return qr_create(basis, m, &s->f) && RESERVE(basis, s->spike, m) &&
                   RESERVE(basis, s->work, PANEL * m)
               ? BU_OK
               : BU_NO_MEMORY;
}

/* Householder's QR of the columns from `first` on, in the rows from `first` on. */
static bool factorize_core(qr *s, int32_t first)
{
    const dense_qr *f = &s->f;
    const int64_t n = s->lu.m - first;
    const lapack_int order = (lapack_int)n;
    double *tau = s->spike, *corner = bu_row(f->r, first).data + first;
    if (!RESERVE(f->basis, s->core, n * n))
        return false;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++)
            s->core[j * n + i] = corner[i * f->r.ld + j];
    const blas_turn turn = blas_begin(f->basis->device->threads);
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, order, order, s->core, order, tau, s->work,
                        PANEL * order);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++)
            corner[i * f->r.ld + j] = j >= i ? s->core[j * n + i] : 0;
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, order, order, order, s->core, order, tau, s->work,
                        PANEL * order);
    blas_end(turn);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < n; i++)
            bu_row(f->q_t, first + j).data[s->lu.e.rows.owner[first + i]] = s->core[j * n + i];
    return true;
}

/* In pivot order B starts with a triangle, for which Q is only a permutation. */
static bu_status factorize(void *state, const bu_packed *columns)
{
    qr *s = state;
    const dense_qr *f = &s->f;
    const elimination *e = &s->lu.e;
    TRY(lu_factorize(&s->lu, columns));
    memset(f->q_t.data, 0, (size_t)(e->m * f->q_t.ld) * sizeof(double));
    memset(f->r.data, 0, (size_t)(e->m * f->r.ld) * sizeof(double));
    int32_t leading = e->m;
    for (int32_t c = 0; c < e->m; c++) {
        const bu_packed column = columns[f->order[c] = e->columns.owner[c]];
        for (int64_t t = 0; t < column.count; t++) {
            const int32_t row = e->rows.label_of[column.rows[t]];
            bu_row(f->r, row).data[c] = column.values[t];
            leading = row > c && c < leading ? c : leading;
        }
    }
    for (int32_t c = 0; c < leading; c++)
        bu_row(f->q_t, c).data[e->rows.owner[c]] = 1;
    if (leading < e->m && !factorize_core(s, leading))
        return BU_NO_MEMORY;
    for (int32_t c = leading; c < e->m; c++)
        if (!isnormal(bu_row(f->r, c).data[c]))
            return bu_scheme_repair(f->basis, f->order[c], e->rows.owner[c]);
    return BU_OK;
}

/* Rotations mix all rows, so every zero of a result comes out as noise, which is dropped. */
static void give(qr *s, bu_sparse *x)
{
    static const double NOISE = 1e-15;
    const double tiny = NOISE * smaller(largest_magnitude(x->values, s->lu.m), 1);
    for (int32_t i = 0; i < s->lu.m; i++)
        x->values[i] = fabs(x->values[i]) <= tiny ? 0 : x->values[i];
    x->count = BU_UNLISTED;
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    qr *s = state;
    qr_solve(&s->f, x->values, is_entering ? s->spike : NULL);
    give(s, x);
}

static void btran(void *state, bu_sparse *x)
{
    qr *s = state;
    qr_solve_t(&s->f, x->values);
    give(s, x);
}

static int update(void *state, const bu_replacement *pivot)
{
    qr *s = state;
    if (lu_is_due(&s->lu, 0))
        return false;
    return qr_replace(&s->f, pivot->k, s->spike) ||
           bu_scheme_decline(s->lu.basis, BU_FOR_SMALL_PIVOT);
}

static int64_t entries(void *state)
{
    const qr *s = state;
    return (int64_t)s->lu.m * (3L * s->lu.m + 1) / 2;
}

const bu_scheme scheme_qr = {
    .version = BU_SCHEME_VERSION,
    .name = "qr",
    .summary = "dense QR, updated by Givens rotations (Gill and Murray)",
    .flags = BU_HOST_ONLY,
    .factors = &(const bu_factors){.bytes = bytes,
                                   .create = create,
                                   .factorize = factorize,
                                   .ftran = ftran,
                                   .btran = btran,
                                   .update = update,
                                   .entries = entries,
                                   .nucleus = lu_nucleus},
    .parameters = lu_parameters + LU_PERIOD,
};
