/* The revised form: T is never held, but reached through B^-1 and N. */
#include "solve/revised/revised.h"

#include <math.h>
#include <string.h>

#include "solve/revised/columns.h"
#include "solve/simplex/simplex.h"

/* Where factors would give an exact zero, an inverse gives rounding noise. Dropping entries this
 * far below a result's largest keeps the products with a sparse A sparse. */
static const double NOISE = 1e-15;

enum { MOST_REPAIRS = 20 };

typedef struct revised {
    form form;
    const model *lp;
    partition *order;
    bu_basis *basis; /* of order 1, and unused, if there are no rows */
    columns a;
    double *entering, *work; /* the column of N that was last asked for; and m more */
    int32_t *list;
} revised;

static bool succeeded(revised *r, bu_status status)
{
    if (status != BU_OK && r->form.error.status == BU_OK)
        lp_basis_result(r->basis, status, &r->form.error);
    return status == BU_OK;
}

static void drop_noise(const revised *r, double *x)
{
    double largest = 0;
    if (!r->lp->problem->start)
        return;
#pragma omp simd reduction(max : largest)
    for (int64_t i = 0; i < r->lp->m; i++)
        largest = larger(largest, fabs(x[i]));
    const double floor = NOISE * smaller(largest, 1);
    for (int64_t i = 0; i < r->lp->m; i++)
        x[i] = fabs(x[i]) < floor ? 0 : x[i];
}

static void column(form *f, int64_t q, double *y)
{
    revised *r = (revised *)f;
    columns_get(&r->a, q, r->entering);
    if (r->lp->m)
        succeeded(r, bu_ftran(r->basis, r->entering, y));
    drop_noise(r, y);
}

static void row(form *f, int64_t p, double *y)
{
    revised *r = (revised *)f;
    succeeded(r, bu_read_row(r->basis, p, r->work));
    drop_noise(r, r->work);
    columns_multiply_t(&r->a, r->work, y);
}

static void multiply(form *f, const double *x, double *y)
{
    revised *r = (revised *)f;
    columns_multiply(&r->a, x, y);
    if (r->lp->m)
        succeeded(r, bu_ftran_sparse(r->basis, &(bu_sparse){BU_UNLISTED, r->list, y}));
}

static void multiply_t(form *f, const double *x, double *y)
{
    revised *r = (revised *)f;
    if (r->lp->m)
        succeeded(r, bu_btran(r->basis, x, r->work));
    columns_multiply_t(&r->a, r->work, y);
}

static void multiply_many(form *f, bool transposed, int64_t count, const double *x, double *y)
{
    const model *lp = ((revised *)f)->lp;
    const int64_t in = transposed ? lp->m : lp->n, out = transposed ? lp->n : lp->m;
    for (int64_t k = 0; k < count; k++)
        (transposed ? multiply_t : multiply)(f, x + k * in, y + k * out);
}

static void trade(revised *r, int64_t p, int64_t q)
{
    partition_exchange(r->order, p, q);
    columns_moved(&r->a, r->order->basic[p]);
    columns_moved(&r->a, r->order->nonbasic[q]);
}

static bool exchange(form *f, form_pivot pivot)
{
    revised *r = (revised *)f;
    const int64_t row_of_slack = r->order->nonbasic[pivot.q] - r->lp->n;
    const bu_status status = bu_update(r->basis, &(bu_pivot){.size = sizeof(bu_pivot),
                                                             .leaving = pivot.p,
                                                             .alpha = pivot.column,
                                                             .column = r->entering,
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

static bu_status open_revised(form *f, const model *lp, partition *order, const lp_options *options)
{
    revised *r = (revised *)f;
    bu_options wanted = options->basis;
    wanted.size = sizeof wanted;
    wanted.scheme = wanted.scheme ? wanted.scheme : REVISED_SCHEME;
    r->lp = lp;
    r->order = order;
    TRY(bu_create(max64(lp->m, 1), &wanted, &r->basis, &f->error));
    TRY(columns_create(&r->a, lp, order, bu_basis_device(r->basis), &f->error));
    bu_basis_device(r->basis)->counts = (bu_counts){0};
    r->entering = ARENA_NEW(&r->a.memory, double, lp->m + 1);
    r->work = ARENA_NEW(&r->a.memory, double, lp->m + 1);
    r->list = ARENA_NEW(&r->a.memory, int32_t, lp->m + 1);
    if (r->a.memory.failed)
        return OUT_OF_MEMORY(&f->error);
    if (!partition_is_of_slacks(order))
        rebuild(f);
    return f->error.status;
}

static void collect(form *f, lp_run *run)
{
    revised *r = (revised *)f;
    succeeded(r, bu_flush(r->basis));
    succeeded(r, lp_run_collect(run, r->basis));
}

static bool should_stop(form *f, bool wish)
{
    (void)f;
    return wish;
}

bu_status revised_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                        bu_error *error)
{
    static const form_ops ops = {.open = open_revised,
                                 .column = column,
                                 .row = row,
                                 .multiply = multiply,
                                 .multiply_t = multiply_t,
                                 .multiply_many = multiply_many,
                                 .exchange = exchange,
                                 .rebuild = rebuild,
                                 .collect = collect,
                                 .should_stop = should_stop};
    revised r = {.form = {&ops}};
    bu_status status = simplex_solve(&r.form, problem, options, outcome, error);
    if (status == BU_OK && r.basis)
        status = lp_basis_result(r.basis, bu_end_recording(r.basis), error);
    columns_free(&r.a);
    bu_destroy(r.basis);
    return status;
}
