/* The tableau form. Under MPI every rank runs the same simplex on the same vectors, and so makes
 * the same choices. A pivot then needs two messages: its column is broadcast, and its row gathered.
 */
#include "solve/simplex/tableau/tableau.h"

#include <math.h>
#include <string.h>

#include "solve/simplex/tableau/communicator.h"
#include "solve/simplex/tableau/growth.h"

/* In a rebuild, a column whose best pivot is below this share of its size depends on the others. */
static const double SINGULAR_PIVOT = 1e-12;

/* What a rank adds to its part of a row. */
enum { GOING_ON, WISHES_TO_STOP, HAS_FAILED };

typedef struct tableau {
    form form;
    const communicator *comm; /* NULL in a single process */
    const scaled_model *lp;
    partition *order;
    slice_group group;
    layout layout;
    bu_error own_failure; /* until the other ranks know of it */
    int64_t updates, rebuilds;
    bu_counts counts_of_pivots; /* up to the last rebuild */
    double rebuild_s, message_s;
    bool wishes_to_stop, stops;

    arena memory;
    int *counts, *starts; /* of each rank's part of `gathered` */
    double *gathered, *column, *row;
    bool *wanted; /* by variable: whether it is basic, during a rebuild */
} tableau;

static int64_t first_column_of(const tableau *t, int rank)
{
    return t->comm ? t->order->n * rank / t->comm->size : t->order->n * rank;
}

static void settle(tableau *t)
{
    if (t->form.error.status == BU_OK && communicator_settle(t->comm, &t->own_failure) != BU_OK)
        t->form.error = t->own_failure;
}

static void run(tableau *t, slice_job job)
{
    const bu_error *failure = bu_group_run(&t->group, &job);
    if (failure && t->own_failure.status == BU_OK)
        t->own_failure = *failure;
    if (!t->comm)
        settle(t);
}

static void load_slice(const slice *s, const void *lp)
{
    model_load(lp, s->pool.device,
               (model_block){.row = s->first_row,
                             .column = s->first_column,
                             .to = s->block.matrix,
                             .is_turned = s->is_turned},
               s->partial);
}

/* A, which is the tableau of the slack basis. */
static void load(tableau *t)
{
    run(t, (slice_job){.task = SLICE_LOAD, .load = load_slice, .source = t->lp});
}

static void find_column(form *f, int64_t q, double *y)
{
    tableau *t = (tableau *)f;
    run(t, (slice_job){.task = SLICE_COLUMN, .q = q, .out = y});
    if (!t->comm)
        return;
    int owner = 0;
    while (first_column_of(t, owner + 1) <= q)
        owner++;
    if (owner != t->comm->rank)
        run(t, (slice_job){.task = SLICE_IDLE});
    const double start = now_seconds();
    t->comm->broadcast(y, (size_t)t->order->m * sizeof *y, owner);
    t->message_s += now_seconds() - start;
}

static void find_row(form *f, int64_t p, double *y)
{
    tableau *t = (tableau *)f;
    run(t,
        (slice_job){.task = SLICE_ROW, .p = p, .out = t->comm ? t->gathered + t->comm->rank : y});
    if (!t->comm)
        return;
    const double start = now_seconds();
    t->gathered[t->starts[t->comm->rank] + t->layout.cols] = t->own_failure.status != BU_OK
                                                                 ? HAS_FAILED
                                                             : t->wishes_to_stop ? WISHES_TO_STOP
                                                                                 : GOING_ON;
    t->comm->gather(t->gathered, t->counts, t->starts);
    for (int rank = 0; rank < t->comm->size; rank++) {
        const double *part = t->gathered + t->starts[rank], news = part[t->counts[rank] - 1];
        memcpy(y + first_column_of(t, rank), part, (size_t)(t->counts[rank] - 1) * sizeof *y);
        t->stops |= news != GOING_ON;
        if (news == HAS_FAILED)
            settle(t);
    }
    t->message_s += now_seconds() - start;
}

static void add_up(tableau *t, slice_task task, int64_t count, const double *x, double *y)
{
    const bool by_rows = task == SLICE_MULTIPLY;
    const int64_t length = by_rows ? t->order->m : t->order->n;
    const slice_job job = {
        .task = task, .in = x, .count = count, .length = by_rows ? t->order->n : t->order->m};
    run(t, job);
    bu_group_add_up(&t->group, &job, length, y);
    if (t->comm)
        t->comm->sum(y, count * length);
}

static void column(form *f, int64_t q, bu_sparse *y)
{
    find_column(f, q, y->values);
    y->count = BU_UNLISTED;
}

static void row(form *f, int64_t p, bu_sparse *y)
{
    find_row(f, p, y->values);
    y->count = BU_UNLISTED;
}

static void multiply(form *f, bool transposed, const bu_sparse *x, bu_sparse *y)
{
    add_up((tableau *)f, transposed ? SLICE_MULTIPLY_T : SLICE_MULTIPLY, 1, x->values, y->values);
    y->count = BU_UNLISTED;
}

/* The slices fold first, and then have the room of their pending pivots for that many vectors. */
static void multiply_many(form *f, bool transposed, int64_t count, const double *x, double *y)
{
    tableau *t = (tableau *)f;
    const int64_t in = transposed ? t->order->m : t->order->n,
                  out = transposed ? t->order->n : t->order->m;
    run(t, (slice_job){.task = SLICE_FOLD});
    for (int64_t done = 0; done < count; done += t->layout.delay)
        add_up(t, transposed ? SLICE_MULTIPLY_T : SLICE_MULTIPLY,
               min64(t->layout.delay, count - done), x + done * in, y + done * out);
}

static void apply(tableau *t, form_pivot pivot)
{
    run(t, (slice_job){.task = SLICE_EXCHANGE,
                       .p = pivot.p,
                       .q = pivot.q,
                       .column = pivot.column,
                       .row = pivot.row});
    partition_exchange(t->order, pivot.p, pivot.q);
}

static bool exchange(form *f, form_pivot pivot)
{
    tableau *t = (tableau *)f;
    if (!isfinite(1 / pivot.column[pivot.p]))
        return false;
    apply(t, pivot);
    t->updates++;
    return true;
}

/* The row with the largest entry among those whose slack must leave; -1 if none will do. */
static int64_t rebuilding_row(const tableau *t)
{
    int64_t best = -1;
    double largest = 0, size = 1;
    for (int64_t i = 0; i < t->order->m; i++) {
        size = fmax(size, fabs(t->column[i]));
        if (!t->wanted[t->order->basic[i]] && fabs(t->column[i]) > largest)
            largest = fabs(t->column[best = i]);
    }
    return largest > SINGULAR_PIVOT * size ? best : -1;
}

/* Gauss-Jordan elimination with partial pivoting, from A, by the same delayed pivots. Its time is
 * kept apart from that of the simplex's own. */
static void rebuild(form *f)
{
    tableau *t = (tableau *)f;
    const double start = now_seconds();
    for (int64_t v = 0; v < t->order->n + t->order->m; v++)
        t->wanted[v] = t->order->place[v] >= 0;
    add_counts(&t->counts_of_pivots, bu_group_take_counts(&t->group));
    for (int i = 0; i < t->group.count; i++)
        t->group.slices[i].timer.paused = true;
    partition_reset(t->order);
    load(t);
    for (int64_t q = 0; q < t->order->n && f->error.status == BU_OK; q++) {
        if (!t->wanted[q])
            continue;
        if (f->is_interrupted && f->is_interrupted(f->user)) {
            set_error(&f->error, BU_FAILED, "the rebuild was interrupted");
            break;
        }
        find_column(f, q, t->column);
        const int64_t p = rebuilding_row(t);
        if (p < 0)
            continue;
        find_row(f, p, t->row);
        apply(t, (form_pivot){.p = p, .q = q, .column = t->column, .row = t->row});
    }
    run(t, (slice_job){.task = SLICE_FOLD});
    for (int i = 0; i < t->group.count; i++)
        t->group.slices[i].timer.paused = false;
    bu_group_take_counts(&t->group);
    t->rebuilds++;
    t->rebuild_s += now_seconds() - start;
}

static bool should_stop(form *f, bool wish)
{
    tableau *t = (tableau *)f;
    t->wishes_to_stop = wish;
    return t->comm ? t->stops : wish;
}

/* Slices work side by side, so each time is the longest of theirs. Bytes and flops add up. */
static void add_step(lp_outcome *outcome, bu_step_stats step)
{
    bu_step_stats *total = outcome->steps;
    while (total < outcome->steps + outcome->step_count && strcmp(total->name, step.name) != 0)
        total++;
    if (total == outcome->steps + outcome->step_count)
        outcome->steps[outcome->step_count++] =
            (bu_step_stats){.size = step.size, .name = step.name};
    total->calls = max64(total->calls, step.calls);
    total->seconds = worse(total->seconds, step.seconds);
    total->bytes += step.bytes;
    total->flops += step.flops;
}

static void collect(form *f, lp_run *r)
{
    tableau *t = (tableau *)f;
    bu_stats *stats = &r->outcome->stats;
    run(t, (slice_job){.task = SLICE_FOLD});
    for (int i = 0; i < t->group.count; i++) {
        slice *s = &t->group.slices[i];
        const double factor = s->pool.device->is_emulated || s->timer.is_off ? NAN : 1;
        bu_timer_collect(&s->timer);
        stats->update_s = worse(stats->update_s, factor * s->timer.seconds[UPDATE]);
        stats->ftran_s = worse(stats->ftran_s, factor * s->timer.seconds[FTRAN]);
        stats->btran_s = worse(stats->btran_s, factor * s->timer.seconds[BTRAN]);
        stats->bytes += s->pool.peak;
        if (s->pool.device->traits.launches_kernels)
            stats->block_size = s->pool.device->block_size;
        for (int k = 0; k < s->timer.step_count; k++) {
            s->timer.steps[k].seconds *= factor;
            add_step(r->outcome, s->timer.steps[k]);
        }
    }
    if (t->comm && r->options->basis.time_steps)
        add_step(r->outcome,
                 (bu_step_stats){.size = sizeof(bu_step_stats),
                                 .name = "messages",
                                 .calls = 2 * t->updates,
                                 .seconds = t->message_s,
                                 .bytes = (double)(t->updates * (t->order->m + t->order->n)) *
                                          sizeof(double)});
    add_counts(&t->counts_of_pivots, bu_group_take_counts(&t->group));
    stats->launches += t->counts_of_pivots.launches;
    stats->waits += t->counts_of_pivots.waits;
    stats->transfer_bytes += t->counts_of_pivots.transfer_bytes;
    stats->updates = t->updates;
    stats->loads = t->rebuilds;
    stats->load_s = t->rebuild_s;
    stats->delay = t->layout.delay;
    stats->gpu_share = t->layout.gpu_share;
    settle(t);
}

static bu_status make_room(tableau *t, const scaled_model *lp, bu_error *error)
{
    const int rank = t->comm ? t->comm->rank : 0, size = t->comm ? t->comm->size : 1;
    arena_free(&t->memory);
    t->counts = ARENA_NEW(&t->memory, int, size);
    t->starts = ARENA_NEW(&t->memory, int, size);
    t->gathered = ARENA_NEW(&t->memory, double, lp->n + size);
    t->column = ARENA_NEW(&t->memory, double, lp->m);
    t->row = ARENA_NEW(&t->memory, double, lp->n);
    t->wanted = ARENA_NEW(&t->memory, bool, lp->n + lp->m);
    if (t->memory.failed)
        return OUT_OF_MEMORY(error);
    for (int r = 0; r < size; r++) {
        t->starts[r] = (int)first_column_of(t, r) + r;
        t->counts[r] = (int)(first_column_of(t, r + 1) - first_column_of(t, r)) + 1;
    }
    t->layout = (layout){.what = "a tableau",
                         .rows = lp->m,
                         .first_column = first_column_of(t, rank),
                         .cols = t->counts[rank] - 1,
                         .all_cols = lp->n,
                         .shares_columns = true,
                         .may_turn = lp->m > lp->n,
                         .gpu_share = NAN,
                         .delay = t->layout.delay};
    return BU_OK;
}

static bu_status set_up(tableau *t, const scaled_model *lp, const lp_options *options,
                        bu_error *error)
{
    TRY(make_room(t, lp, error));
    t->layout.delay = options->basis.delay;
    return bu_group_create(&t->group, &t->layout, &options->basis, error);
}

static bu_status open_tableau(form *f, const scaled_model *lp, partition *order,
                              const lp_options *options)
{
    tableau *t = (tableau *)f;
    t->lp = lp;
    t->order = order;
    t->comm = f->ranks;
    if (set_up(t, lp, options, &t->own_failure) == BU_OK) {
        if (partition_is_of_slacks(order))
            load(t);
        else
            rebuild(f);
        bu_group_take_counts(&t->group);
        t->counts_of_pivots = (bu_counts){0};
    }
    settle(t);
    return f->error.status;
}

static void close_tableau(form *f)
{
    tableau *t = (tableau *)f;
    bu_group_destroy(&t->group);
    arena_free(&t->memory);
    *t = (tableau){.form = *f};
}

static bu_status resume(form *f, const scaled_model *lp, partition *order,
                        const lp_options *options, form_change change)
{
    tableau *t = (tableau *)f;
    slice *first = t->group.slices;
    t->order = order;
    t->lp = lp;
    if (keeps_rows(change, order) && keeps_columns(change, order))
        return BU_OK;
    if (t->comm || t->group.count != 1 || !first->pool.device->traits.uses_host_memory || !lp->m ||
        !lp->n) {
        close_tableau(f);
        return open_tableau(f, lp, order, options);
    }
    TRY(make_room(t, lp, &f->error));
    TRY(reshape_slice(first, lp, change, options->basis.delay, &f->error));
    t->layout.delay = first->block.u.rows;
    return fill_new_lines(f, first, lp, order, change);
}

const form_ops tableau_form = {.size = sizeof(tableau),
                               .open = open_tableau,
                               .resume = resume,
                               .close = close_tableau,
                               .column = column,
                               .row = row,
                               .multiply = multiply,
                               .multiply_many = multiply_many,
                               .exchange = exchange,
                               .rebuild = rebuild,
                               .collect = collect,
                               .should_stop = should_stop,
                               .profiles_whole_pivots = true};
