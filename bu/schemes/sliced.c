/* ele-pro and delayed on several devices, each of which holds a slice of the inverse's rows.
 *
 * An update needs only row k and the slice's own part of alpha. An FTRAN joins the slices' results,
 * and a BTRAN adds them. All vectors pass through the host, which is the basis's own device. Its
 * clock times whole calls, and it takes over the slices' counts and failures. */
#include <stdlib.h>

#include "bu/basis.h"
#include "bu/schemes/explicit.h"
#include "bu/schemes/schemes.h"
#include "bu/slices/group.h"

typedef struct sliced {
    bu_basis *basis;
    int64_t m, delay;
    slice_group group;
    real *row;
} sliced;

static void run(sliced *s, const slice_job *job)
{
    bu_device *host = s->basis->device;
    const bu_error *failure = bu_group_run(&s->group, job);
    if (failure && host->error.status == BU_OK)
        host->error = *failure;
    add_counts(&host->counts, bu_group_take_counts(&s->group));
}

static void multiply(sliced *s, slice_task task, const real *x, real *y)
{
    const slice_job job = {.task = task, .in = x, .count = 1, .length = s->m};
    run(s, &job);
    bu_group_add_up(&s->group, &job, s->m, y);
}

static void ftran(void *state, const real *x, real *y)
{
    multiply(state, SLICE_MULTIPLY, x, y);
}
static void btran(void *state, const real *x, real *y)
{
    multiply(state, SLICE_MULTIPLY_T, x, y);
}
static void read_row(void *state, int64_t k, real *y)
{
    run(state, &(slice_job){.task = SLICE_ROW, .p = k, .out = y});
}

/* A timed call waits for the devices, or its time would count as that of the next solve. */
static void change(sliced *s, slice_job job, int64_t folded)
{
    const double m = (double)s->m, depth = (double)folded;
    if (folded)
        bu_step(s->basis, s->delay == 1 ? "rank-1" : "fold", 2 * m * m + 2 * depth * m,
                2 * m * m * depth);
    else
        bu_step(s->basis, "append", 5 * m, m);
    job.waits = !s->basis->timer.is_off;
    run(s, &job);
}

static bu_status update(void *state, const real_exchange *pivot)
{
    sliced *s = state;
    const int64_t pending = s->group.slices->block.pending;
    const double m = (double)s->m, depth = (double)pending;
    bu_step(s->basis, "pivot-row", (depth + 2) * m, 2 * depth * m);
    read_row(s, pivot->k, s->row);
    change(
        s,
        (slice_job){
            .task = SLICE_EXCHANGE, .p = pivot->k, .q = -1, .column = pivot->alpha, .row = s->row},
        pending + 1 == s->delay ? s->delay : 0);
    return BU_OK;
}

static void flush(void *state)
{
    sliced *s = state;
    if (s->group.slices->block.pending)
        change(s, (slice_job){.task = SLICE_FOLD}, s->group.slices->block.pending);
}

/* The slices share the load's room for a row, and so take turns. */
static bu_status load(void *state, const bu_inverse *inverse)
{
    sliced *s = state;
    for (slice *part = s->group.slices; part < s->group.slices + s->group.count; part++) {
        upload_inverse(part->pool.device, part->block.matrix, part->first_row, inverse);
        part->block.pending = 0;
    }
    run(s, &(slice_job){.task = SLICE_FOLD, .waits = true});
    return BU_OK;
}

static void describe(const sliced *s, const layout *plan)
{
    bu_basis *basis = s->basis;
    basis->stats.gpu_share = plan->gpu_share;
    basis->stats.delay = basis->scheme->flags & BU_USES_DELAY ? plan->delay : 0;
    for (const slice *part = s->group.slices; part < s->group.slices + s->group.count; part++) {
        const bu_device *device = part->pool.device;
        basis->stats.bytes += part->pool.peak;
        basis->device->is_emulated |= device->is_emulated;
        if (basis->scheme->flags & device->traits.block_size_flag)
            basis->stats.block_size = device->block_size;
    }
}

static bu_status create(bu_basis *basis, int64_t m, void **state)
{
    sliced *s = *state = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(&basis->error);
    bu_options options = *basis->options;
    options.untimed = true;
    layout plan = {.what = "an inverse",
                   .rows = m,
                   .cols = m,
                   .all_cols = m,
                   .delay = basis->scheme->flags & BU_USES_DELAY ? options.delay : 1};
    TRY(bu_group_create(&s->group, &plan, &options, &basis->error));
    s->basis = basis;
    s->m = m;
    s->delay = plan.delay;
    s->row = bu_pool_vector(&basis->held, m);
    describe(s, &plan);
    return basis_allocated(basis);
}

static void destroy(void *state)
{
    bu_group_destroy(&((sliced *)state)->group);
    free(state);
}

static const real_storage storage = {.create = create,
                                     .load = load,
                                     .ftran = ftran,
                                     .btran = btran,
                                     .read_row = read_row,
                                     .flush = flush,
                                     .destroy = destroy};

const real_scheme REAL_NAME(scheme_sliced) = {.storage = &storage, .update = update};
