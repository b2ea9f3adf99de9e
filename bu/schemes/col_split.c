#include "bu/basis.h"
#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"

enum { ROWS }; /* the place of the parameter */

static void update_columns(real_explicit *s)
{
    arithmetic_of(s->device)->by_partial_columns(s->device, s->inverse, s->vector[0], s->vector[1],
                                                 (int64_t)s->basis->parameters[ROWS]);
}

/* Eq. (14), with each column shared among several threads. All of them read row k, and none knows
 * when the others have done so. So row k is moved aside, in the step that forms omega. */
static bu_status update(void *state, const real_exchange *pivot)
{
    real_explicit *s = state;
    const double m = (double)s->m;
    real *omega = s->vector[0], *row = s->vector[1];

    bu_step(s->basis, "prepare", 5 * m, m);
    arithmetic_of(s->device)->prepare(s->device, s->inverse, row, omega, pivot);
    bu_step(s->basis, "columns", 2 * m * m, 2 * m * m);
    update_columns(s);
    return BU_OK;
}

/* Both vectors are still zero, so the trial changes nothing. */
static bu_status setup(void *state)
{
    explicit_choose_block(state, update_columns);
    return BU_OK;
}

static const bu_parameter parameters[] = {
    [ROWS] = {.name = "rows",
              .summary = "of a column, that one thread takes; 0 suits them to the device",
              .most = 4096, /* whose omega fits the shared memory of any card */
              .is_whole = true},
    {0}};

const real_scheme REAL_NAME(scheme_col_split) = {
    .version = BU_SCHEME_VERSION,
    .name = "col-split",
    .summary = "col-wise with several threads a column, and a part of omega in fast memory",
    .flags = BU_USES_BLOCKS | BU_USES_STRIPS | BU_IS_RECENT,
    .work_vectors = 2,
    .setup = setup,
    .update = update,
    .parameters = parameters,
};
