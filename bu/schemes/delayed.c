/* B^-1 = M + U^T V. A pivot appends omega to U and the old row k to V, and leaves M alone. */
#include "bu/schemes/delayed.h"

#include <stdlib.h>

#include "bu/basis.h"
#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

typedef struct delayed {
    bu_basis *basis;
    bu_lazy inverse;
} delayed;

void delayed_fold(bu_basis *basis, bu_lazy *inverse)
{
    const double rows = (double)inverse->matrix.rows, cols = (double)inverse->matrix.cols,
                 depth = (double)inverse->pending;
    if (!inverse->pending)
        return;
    bu_step(basis, "fold", 2 * rows * cols + depth * (rows + cols), 2 * rows * cols * depth);
    bu_lazy_fold(inverse);
}

/* Eq. (19) with the addition put off. Row k is zeroed in M and in U, so each element goes through
 * the same operations as in ele-pro, only in another order. */
void delayed_exchange(bu_basis *basis, bu_lazy *inverse, const real_exchange *pivot, int64_t delay)
{
    const double rows = (double)inverse->matrix.rows, cols = (double)inverse->matrix.cols,
                 depth = (double)inverse->pending;
    bu_step(basis, "append", (depth + 3) * cols + 2 * rows, 2 * depth * cols + rows);
    bu_lazy_row(inverse, pivot->k, bu_lazy_next_v(inverse));
    bu_edits edits = {0};
    bu_lazy_clear_row(inverse, pivot->k, &edits);
    edit_omega(&edits, real_span(bu_lazy_next_u(inverse), inverse->matrix.rows), pivot);
    apply_edits(inverse->device, &edits);
    if (++inverse->pending >= delay)
        delayed_fold(basis, inverse);
}

static bu_status update(void *state, const real_exchange *pivot)
{
    delayed *s = state;
    delayed_exchange(s->basis, &s->inverse, pivot, s->inverse.u.rows);
    return BU_OK;
}

static double bytes(int64_t m, int64_t delay)
{
    return bu_lazy_bytes(m, m, delay ? delay : bu_lazy_delay(NULL, m));
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    delayed *s = *state = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(&basis->error);
    s->basis = basis;
    int64_t delay = bu_scheme_delay(basis, bu_lazy_delay(basis->device, m));
    bu_lazy_create(&s->inverse, &basis->held, m, m, delay);
    return basis_allocated(basis);
}

static bu_status load(void *state, const bu_inverse *inverse)
{
    delayed *s = state;
    upload_inverse(s->inverse.device, s->inverse.matrix, 0, inverse);
    s->inverse.pending = 0;
    return BU_OK;
}

static void ftran(void *state, const real *x, real *y)
{
    bu_lazy_multiply(&((delayed *)state)->inverse, x, y);
}
static void btran(void *state, const real *x, real *y)
{
    bu_lazy_multiply_t(&((delayed *)state)->inverse, x, y);
}
static void read_row(void *state, int64_t k, real *y)
{
    bu_lazy_row(&((delayed *)state)->inverse, k, y);
}

static void flush(void *state)
{
    delayed *s = state;
    delayed_fold(s->basis, &s->inverse);
}

static const real_storage storage = {.bytes = bytes,
                                     .create = create,
                                     .load = load,
                                     .ftran = ftran,
                                     .btran = btran,
                                     .read_row = read_row,
                                     .flush = flush,
                                     .destroy = free};

const real_scheme REAL_NAME(scheme_delayed) = {
    .version = BU_SCHEME_VERSION,
    .name = "delayed",
    .summary = "holds K pivots back, and applies them in one rank-K product",
    .flags = BU_USES_DELAY | BU_SPANS_DEVICES,
    .storage = &storage,
    .update = update,
};
