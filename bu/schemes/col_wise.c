#include "bu/basis.h"
#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

/* Eq. (14): each column takes b[i][j] += b[k][j] omega[i] in place, and so row k comes last. */
static bu_status update(void *state, const real_exchange *pivot)
{
    real_explicit *s = state;
    const double m = (double)s->m;
    const bu_arithmetic *ops = arithmetic_of(s->device);
    real *omega = s->vector[0];

    bu_step(s->basis, "omega", 2 * m, m);
    ops->omega(s->device, real_span(omega, s->m), pivot);
    bu_step(s->basis, "columns", 2 * m * m, 2 * m * m);
    ops->by_columns(s->device, s->inverse, omega, pivot->k);
    return BU_OK;
}

/* With omega = e_0, the kernel changes nothing. */
static void idle_pass(real_explicit *s)
{
    arithmetic_of(s->device)->by_columns(s->device, s->inverse, s->vector[0], 0);
}

static bu_status setup(void *state)
{
    real_explicit *s = state;
    const bu_arithmetic *ops = arithmetic_of(s->device);
    TRY(ops->allow_columns(s->device, s->m, &s->basis->error));
    ops->fill(s->device, real_span(s->vector[0], 1), 1);
    explicit_choose_block(s, idle_pass);
    return BU_OK;
}

const real_scheme REAL_NAME(scheme_col_wise) = {
    .version = BU_SCHEME_VERSION,
    .name = "col-wise",
    .summary = "a thread a column, omega in fast memory, row k last (Shah III-C)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS | BU_USES_STRIPS,
    .work_vectors = 1,
    .setup = setup,
    .update = update,
};
