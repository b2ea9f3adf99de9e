/* The revised form: T is never held, but reached through B^-1 and N. */
#include "solve/simplex/revised/revised.h"

#include <math.h>
#include <string.h>

#include "bu/device/table.h"
#include "solve/simplex/revised/nonbasic.h"
#include "solve/simplex/simplex.h"

/* Where factors would give an exact zero, an inverse gives rounding noise. Dropping entries this
 * far below a result's largest keeps the products with a sparse A sparse. */
static const double NOISE = 1e-15;

enum { MOST_REPAIRS = 20 }; /* one is nearly always enough, as each names all dependent columns */

typedef struct revised {
    form form;
    const scaled_model *lp;
    partition *order;
    bu_basis *basis; /* of order 1, and unused, if there are no rows */
    const nonbasic_ops *ops;
    nonbasic_columns *a;
    bu_sparse entering; /* the dense column of N that was last asked for */
    bu_sparse work;
    int32_t *list;
    bool *is_marked; /* by variable */
    arena memory;
} revised;

static bool succeeded(revised *r, bu_status status)
{
    if (status != BU_OK && r->form.error.status == BU_OK)
        lp_basis_result(r->basis, status, &r->form.error);
    return status == BU_OK;
}

static void count_result(form *f, const bu_sparse *x)
{
    f->solved.dense += x->count == BU_UNLISTED;
    f->solved.entries += x->count == BU_UNLISTED ? 0 : x->count;
}

WIDEST_VECTORS static void drop_noise(const revised *r, bu_sparse *x)
{
    const int64_t m = r->lp->m;
    double *values = x->values;
    if (!r->form.is_sparse)
        return;
    const double floor = NOISE * smaller(sparse_largest(x, m), 1);
    FOR_ENTRIES(i, *x, m, , values[i] = fabs(values[i]) < floor ? 0 : values[i]);
    int64_t kept = 0;
    for (int64_t t = 0; t < x->count; t++) {
        x->index[kept] = x->index[t];
        kept += values[x->index[t]] != 0;
    }
    x->count = x->count == BU_UNLISTED ? BU_UNLISTED : kept;
}

static void column(form *f, int64_t q, bu_sparse *y)
{
    revised *r = (revised *)f;
    if (!r->lp->m)
        return;
    r->ops->column(r->a, q, f->is_sparse ? y : &r->entering);
    succeeded(r, f->is_sparse ? bu_ftran_entering(r->basis, y)
                              : bu_ftran(r->basis, r->entering.values, y->values));
    y->count = f->is_sparse ? y->count : BU_UNLISTED;
    count_result(f, y);
    drop_noise(r, y);
}

static void row(form *f, int64_t p, bu_sparse *y)
{
    revised *r = (revised *)f;
    sparse_spread(&r->work, (bu_packed){1, &(int32_t){(int32_t)p}, &(double){1}}, r->lp->m);
    succeeded(r, bu_btran_sparse(r->basis, &r->work));
    count_result(f, &r->work);
    drop_noise(r, &r->work);
    if (f->is_sparse)
        sparse_list(&r->work, r->lp->m);
    r->ops->multiply_t(r->a, &r->work, y);
}

static void multiply(form *f, bool transposed, const bu_sparse *x, bu_sparse *y)
{
    revised *r = (revised *)f;
    if (transposed)
        sparse_copy(&r->work, x, r->lp->m);
    else
        r->ops->multiply(r->a, x, y);
    if (r->lp->m)
        succeeded(r,
                  transposed ? bu_btran_sparse(r->basis, &r->work) : bu_ftran_sparse(r->basis, y));
    count_result(f, transposed ? &r->work : y);
    if (transposed)
        r->ops->multiply_t(r->a, &r->work, y);
}

static void solve(form *f, bool transposed, double *x)
{
    revised *r = (revised *)f;
    bu_sparse vector = {BU_UNLISTED, r->list, x};
    if (r->lp->m)
        succeeded(r, (transposed ? bu_btran_sparse : bu_ftran_sparse)(r->basis, &vector));
    count_result(f, &vector);
}

static void multiply_many(form *f, bool transposed, int64_t count, const double *x, double *y)
{
    const revised *r = (revised *)f;
    const int64_t in = transposed ? r->lp->m : r->lp->n, out = transposed ? r->lp->n : r->lp->m;
    for (int64_t k = 0; k < count; k++)
        multiply(f, transposed, &(bu_sparse){BU_UNLISTED, r->list, (double *)x + k * in},
                 &(bu_sparse){BU_UNLISTED, r->list, y + k * out});
}

static void trade(revised *r, int64_t p, int64_t q)
{
    partition_exchange(r->order, p, q);
    r->ops->exchanged(r->a, p, q);
}

static bool exchange(form *f, form_pivot pivot)
{
    revised *r = (revised *)f;
    const int64_t row_of_slack = r->order->nonbasic[pivot.q] - r->lp->n;
    const bu_status status =
        f->is_sparse ? bu_replace(r->basis, pivot.p, r->ops->packed_column(r->a, pivot.q))
                     : bu_update(r->basis, &(bu_pivot){.size = sizeof(bu_pivot),
                                                       .leaving = pivot.p,
                                                       .alpha = pivot.column,
                                                       .column = r->entering.values,
                                                       .is_unit = row_of_slack >= 0,
                                                       .unit_row = row_of_slack});
    if (status == BU_REFUSED || status == BU_SINGULAR || !succeeded(r, status))
        return false;
    trade(r, pivot.p, pivot.q);
    return true;
}

static int64_t basis_column(void *user, int64_t k, int64_t *rows, double *values)
{
    const revised *r = user;
    return model_column(r->lp, r->order->basic[k], rows, values);
}

static void rebuild(form *f)
{
    revised *r = (revised *)f;
    bu_status status = bu_load_columns(r->basis, basis_column, r);
    for (int attempt = 0; status == BU_SINGULAR && attempt < MOST_REPAIRS; attempt++) {
        for (int64_t i = 0, position, slack; bu_get_repair(r->basis, i, &position, &slack); i++)
            if (r->order->place[r->lp->n + slack] < 0)
                trade(r, position, -1 - r->order->place[r->lp->n + slack]);
        status = bu_load_columns(r->basis, basis_column, r);
    }
    succeeded(r, status);
}

/* Exchanges basic variables that are not wanted with non-basic ones that are. */
static void trade_for(revised *r, const bool *is_wanted)
{
    const partition *order = r->order;
    for (int64_t q = 0, p = 0; q < order->n; q++) {
        while (p < order->m && is_wanted[order->basic[p]])
            p++;
        if (is_wanted[order->nonbasic[q]] && p < order->m)
            trade(r, p, q);
    }
}

static int64_t marked_column(void *user, int64_t k, int64_t *rows, double *values)
{
    const revised *r = user;
    return r->is_marked[r->order->basic[k]] ? basis_column(user, k, rows, values) : 0;
}

/* The places that are left over are loaded as empty, so that the repair names their slacks. */
static void load(form *f, const bool *is_wanted)
{
    revised *r = (revised *)f;
    memcpy(r->is_marked, is_wanted, (size_t)(r->lp->n + r->lp->m) * sizeof *is_wanted);
    trade_for(r, is_wanted);
    const bu_status status = bu_load_columns(r->basis, marked_column, r);
    if (status != BU_SINGULAR) {
        succeeded(r, status);
        return;
    }
    int64_t position, slack;
    for (int64_t i = 0; bu_get_repair(r->basis, i, &position, &slack); i++)
        r->is_marked[r->order->basic[position]] = false;
    for (int64_t i = 0; bu_get_repair(r->basis, i, &position, &slack); i++)
        r->is_marked[r->lp->n + slack] = true;
    trade_for(r, r->is_marked);
    rebuild(f);
}

static bu_status take_columns(revised *r, const scaled_model *lp, partition *order)
{
    if (r->a)
        r->ops->destroy(r->a);
    r->a = NULL;
    r->lp = lp;
    r->order = order;
    r->ops = r->form.is_sparse ? &sparse_nonbasic : &dense_nonbasic;
    TRY(r->ops->create(lp, order, r->basis, &r->a, &r->form.error));
    arena_free(&r->memory);
    r->entering = sparse_create(&r->memory, lp->m + 1);
    r->work = sparse_create(&r->memory, lp->m + 1);
    r->list = ARENA_NEW(&r->memory, int32_t, max64(lp->m, lp->n));
    r->is_marked = ARENA_NEW(&r->memory, bool, lp->m + lp->n);
    return r->memory.failed ? OUT_OF_MEMORY(&r->form.error) : BU_OK;
}

/* A form that is kept for a later solve gets that one's question. */
static bool is_interrupted(void *user)
{
    const form *f = user;
    return f->is_interrupted && f->is_interrupted(f->user);
}

static bu_status open_revised(form *f, const scaled_model *lp, partition *order,
                              const lp_options *options)
{
    revised *r = (revised *)f;
    TRY(bu_create(max64(lp->m, 1), &options->basis, &r->basis, &f->error));
    if (f->is_interrupted)
        bu_set_interrupt(r->basis, is_interrupted, f);
    TRY(take_columns(r, lp, order));
    bu_clear_stats(r->basis);
    if (!partition_is_of_slacks(order))
        rebuild(f);
    return f->error.status;
}

static void close_revised(form *f)
{
    revised *r = (revised *)f;
    if (r->a)
        r->ops->destroy(r->a);
    arena_free(&r->memory);
    bu_destroy(r->basis);
    *r = (revised){.form = *f};
}

/* The factors outlast any change but one of B's order. */
static bu_status resume(form *f, const scaled_model *lp, partition *order,
                        const lp_options *options, form_change change)
{
    revised *r = (revised *)f;
    if (!keeps_rows(change, order)) {
        close_revised(f);
        return open_revised(f, lp, order, options);
    }
    if (!keeps_columns(change, order))
        return take_columns(r, lp, order);
    r->lp = lp;
    r->order = order;
    r->ops->follow(r->a, lp, order);
    return BU_OK;
}

/* An inverse does not say. Its entries are read several times faster than those of factors. */
static double entries_of_solve(form *f)
{
    enum { FASTER = 4 };
    const revised *r = (revised *)f;
    int64_t entries, structural = 0;
    bu_get_factor_size(r->basis, &entries, NULL);
    for (int64_t i = 0; entries < 0 && i < r->lp->m; i++)
        structural += r->order->basic[i] < r->lp->n;
    return (double)(entries >= 0 ? entries : structural * r->lp->m / FASTER);
}

static void discard_work_space(form *f)
{
    revised *r = (revised *)f;
    bu_discard_work_space(r->basis);
    sparse_discard(&r->work, r->lp->m + 1);
    if (r->ops->discard)
        r->ops->discard(r->a);
}

static void collect(form *f, lp_run *run)
{
    revised *r = (revised *)f;
    succeeded(r, bu_flush(r->basis));
    succeeded(r, lp_run_collect(run, r->basis));
    succeeded(r, bu_end_recording(r->basis));
}

static bool should_stop(form *f, bool wish)
{
    (void)f;
    return wish;
}

const form_ops revised_form = {.size = sizeof(revised),
                               .open = open_revised,
                               .resume = resume,
                               .close = close_revised,
                               .column = column,
                               .row = row,
                               .multiply = multiply,
                               .solve = solve,
                               .multiply_many = multiply_many,
                               .exchange = exchange,
                               .rebuild = rebuild,
                               .load = load,
                               .entries_of_solve = entries_of_solve,
                               .discard_work_space = discard_work_space,
                               .collect = collect,
                               .should_stop = should_stop,
                               .keeps_sparsity = true};
