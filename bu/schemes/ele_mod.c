#include "bu/schemes/schemes.h"

/* Eq. (16): with row k saved, the rule of ele-orig can run in place. */
static bu_status exchange(real_explicit *s, const real_exchange *pivot, bu_element_order order)
{
    const double m = (double)s->m;
    const bu_arithmetic *ops = arithmetic_of(s->device);
    real *row = s->vector[0];

    bu_step(s->basis, "copy-row", 2 * m, 0);
    ops->copy(s->device, real_span(row, s->m), real_row(s->inverse, pivot->k));
    bu_step(s->basis, "elements", 2 * m * m, 3 * m * m);
    ops->by_elements(s->device, s->inverse, s->inverse, row, pivot, order);
    return BU_OK;
}

static bu_status update(void *state, const real_exchange *pivot)
{
    return exchange(state, pivot, BU_DIVIDE_FIRST);
}

/* Eq. (17): b[i][j] - (alpha[i] row[j]) / theta, which differs only in its rounding. */
static bu_status update_reordered(void *state, const real_exchange *pivot)
{
    return exchange(state, pivot, BU_MULTIPLY_FIRST);
}

const real_scheme REAL_NAME(scheme_ele_mod) = {
    .version = BU_SCHEME_VERSION,
    .name = "ele-mod",
    .summary = "element-wise in place, from a copy of row k (Shah III-E)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS,
    .work_vectors = 1,
    .update = update,
};

const real_scheme REAL_NAME(scheme_ele_mod_17) = {
    .version = BU_SCHEME_VERSION,
    .name = "ele-mod-17",
    .summary = "ele-mod, but it multiplies before it divides (Shah, eq. 17)",
    .flags = BU_USES_BLOCKS | BU_IS_RECENT,
    .work_vectors = 1,
    .update = update_reordered,
};
