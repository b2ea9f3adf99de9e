#include "bu/schemes/schemes.h"

/* Eq. (19) by dger or sger: what one would write without any kernel of the paper. */
static bu_status update(void *state, const real_exchange *pivot)
{
    real_explicit *s = state;
    const double m = (double)s->m;
    const bu_arithmetic *ops = arithmetic_of(s->device);
    real *row = s->vector[0], *omega = s->vector[1];

    bu_step(s->basis, "prepare", 5 * m, m);
    ops->prepare(s->device, s->inverse, row, omega, pivot);
    bu_step(s->basis, "ger", 2 * m * m, 2 * m * m);
    ops->ger(s->device, s->inverse, omega, row);
    return BU_OK;
}

const real_scheme REAL_NAME(scheme_ger) = {
    .version = BU_SCHEME_VERSION,
    .name = "ger",
    .summary = "baseline: the vendor BLAS's rank-1 update",
    .work_vectors = 2,
    .update = update,
};
