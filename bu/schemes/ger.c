#include "bu/schemes/schemes.h"

/* Eq. (19) by dger: what one would write without any kernel of the paper. */
static bu_status update(void *state, const bu_exchange *pivot)
{
    bu_explicit *s = state;
    const double m = (double)s->m;
    double *row = s->vector[0], *omega = s->vector[1];

    bu_step(s->basis, "prepare", 5 * m, m);
    s->device->ops->prepare(s->device, s->inverse, row, omega, pivot);
    bu_step(s->basis, "ger", 2 * m * m, 2 * m * m);
    s->device->ops->ger(s->device, s->inverse, omega, row);
    return BU_OK;
}

const bu_scheme scheme_ger = {
    .version = BU_SCHEME_VERSION,
    .name = "ger",
    .summary = "baseline: the vendor BLAS's rank-1 update",
    .work_vectors = 2,
    .update = update,
};
