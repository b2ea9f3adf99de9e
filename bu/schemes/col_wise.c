#include "bu/basis.h"
#include "bu/device/trial.h"
#include "bu/schemes/schemes.h"

/* Eq. (14): each column takes b[i][j] += b[k][j] omega[i] in place, and so row k comes last. */
static bu_status update(void *state, const bu_exchange *pivot)
{
    bu_explicit *s = state;
    const double m = (double)s->m;
    double *omega = s->vector[0];

    bu_step(s->basis, "omega", 2 * m, m);
    bu_omega(s->device, bu_span(omega, s->m), pivot);
    bu_step(s->basis, "columns", 2 * m * m, 2 * m * m);
    s->device->ops->by_columns(s->device, s->inverse, omega, pivot->k);
    return BU_OK;
}

typedef struct block_trial {
    bu_explicit *s;
    int64_t sizes[BU_MOST_BLOCK_SIZES];
} block_trial;

static void pass_with(const void *context, int candidate)
{
    const block_trial *trial = context;
    bu_explicit *s = trial->s;
    s->device->block_size = trial->sizes[candidate];
    s->device->ops->by_columns(s->device, s->inverse, s->vector[0], 0);
}

/* No block size suits every m (the paper's Fig. 8), so a short trial picks one. It runs the
 * kernel with omega = e_0, which changes nothing. */
static bu_status setup(void *state)
{
    bu_explicit *s = state;
    block_trial trial = {s};
    const int count = s->device->ops->column_blocks(s->device, s->m, trial.sizes, &s->basis->error);
    if (count == 0)
        return BU_UNSUPPORTED;
    if (s->basis->asked_block_size)
        return BU_OK;
    bu_fill(s->device, bu_span(s->vector[0], 1), 1);
    s->device->block_size = trial.sizes[fastest_candidate(s->device, count, pass_with, &trial)];
    return BU_OK;
}

const bu_scheme scheme_col_wise = {
    .version = BU_SCHEME_VERSION,
    .name = "col-wise",
    .summary = "a thread a column, omega in fast memory, row k last (Shah III-C)",
    .flags = BU_IN_PAPER | BU_USES_BLOCKS | BU_USES_STRIPS,
    .work_vectors = 1,
    .setup = setup,
    .update = update,
};
