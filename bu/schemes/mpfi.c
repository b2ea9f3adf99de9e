#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

/* Eq. (9): B^-1 <- (B^-1 with row k zeroed) + omega row_k, the outer product formed in full. */
static bu_status update(void *state, const real_exchange *pivot)
{
    real_explicit *s = state;
    const double m = (double)s->m;
    const bu_arithmetic *ops = arithmetic_of(s->device);
    real_matrix omega = {.data = s->vector[0], .rows = s->m, .cols = 1, .ld = 1},
                outer = s->matrix[0];

    bu_step(s->basis, "omega", 2 * m, m);
    ops->omega_fixed(s->device, real_column(omega, 0), pivot);
    bu_step(s->basis, "outer-product", m * m + 2 * m, m * m);
    ops->gemm(s->device, outer, omega, bu_rows(s->inverse, pivot->k, 1));
    bu_step(s->basis, "zero-row", m, 0);
    ops->fill(s->device, real_row(s->inverse, pivot->k), 0);
    bu_step(s->basis, "geam", 3 * m * m, m * m);
    ops->geam(s->device, s->inverse, outer);
    return BU_OK;
}

const real_scheme REAL_NAME(scheme_mpfi) = {
    .version = BU_SCHEME_VERSION,
    .name = "mpfi",
    .summary = "modified product form: an outer product, then a matrix sum (Shah III-B)",
    .flags = BU_IN_PAPER,
    .work_matrices = 1,
    .work_vectors = 1,
    .setup = explicit_choose_copy,
    .update = update,
};
