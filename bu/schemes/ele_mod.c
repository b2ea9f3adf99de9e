#include "bu/schemes/schemes.h"

/* Eq. (16): with row k saved, the rule of ele-orig can run in place. */
static bu_status update(void *state, const bu_exchange *pivot)
{
    bu_explicit *s = state;
    const double m = (double)s->m;
    double *row = s->vector[0];

    bu_step(s->basis, "copy-row", 2 * m, 0);
    bu_copy(s->device, bu_span(row, s->m), bu_row(s->inverse, pivot->k));
    bu_step(s->basis, "elements", 2 * m * m, 3 * m * m);
    s->device->ops->by_elements(s->device, s->inverse, s->inverse, row, pivot);
    return BU_OK;
}

const bu_scheme scheme_ele_mod = {
    .version = BU_SCHEME_VERSION,
    .name = "ele-mod",
    .summary = "element-wise in place, from a copy of row k (Shah III-E)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS,
    .work_vectors = 1,
    .update = update,
};
