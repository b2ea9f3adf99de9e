/* Variables 0 to n - 1 are the columns of A, and variable n + i is the slack of row i. */
#include "rsm/minimal.h"

#include <math.h>

#include "bu/pool.h"
#include "rsm/minimal_check.h"

static const double COST_TOLERANCE =
    1e-9; /* a reduced cost above minus this is not worth a pivot */
static const double PIVOT_TOLERANCE = 1e-9; /* a smaller alpha is rounding noise */
static const double STEP_TOLERANCE = 1e-12; /* a shorter step is degenerate */

enum {
    PATIENCE =
        50,     /* degenerate pivots in a row before Bland's rule, which cannot cycle, takes over */
    RETRIES = 2 /* reinversions after an answer has failed its check */
};

typedef struct engine {
    const lp_problem *problem;
    int64_t m, n;
    lp_run run;
    bu_basis *basis;
    bu_device *device;
    int64_t stalled, entering;

    bu_pool pool; /* on the device: */
    bu_matrix a;
    double *gain;     /* minus the costs of the maximisation, for all n + m variables */
    double *nonbasic; /* 1 or 0 for each variable */
    double *reduced;  /* the reduced costs; the slacks' part is y */
    double *basic_cost, *x, *column, *alpha, *ratio;

    arena memory;  /* on the host: */
    int64_t *head; /* the basic variable of each row */
    double *work;
} engine;

static double cost_of(const engine *e, int64_t j)
{
    return j >= e->n ? 0 : e->problem->maximize ? e->problem->cost[j] : -e->problem->cost[j];
}

static void set(engine *e, double *at, double value)
{
    bu_fill(e->device, bu_span(at, 1), value);
}

static int64_t basis_column(void *user, int64_t k, int64_t *rows, double *values)
{
    const engine *e = user;
    if (e->head[k] < e->n)
        return lp_column(e->problem, e->head[k], rows, values);
    rows[0] = e->head[k] - e->n;
    values[0] = 1;
    return 1;
}

static bu_status set_up(engine *e, bu_error *error)
{
    const int64_t m = e->m, n = e->n;
    e->device = e->pool.device = bu_basis_device(e->basis);
    e->a = bu_pool_mirror(
        &e->pool,
        (bu_matrix){.data = e->problem->dense, .rows = m, .cols = n, .ld = e->problem->ld});
    double **wide[] = {&e->gain, &e->nonbasic, &e->reduced};
    double **tall[] = {&e->basic_cost, &e->x, &e->column, &e->alpha, &e->ratio};
    for (int i = 0; i < COUNT(wide); i++)
        *wide[i] = bu_pool_vector(&e->pool, n + m);
    for (int i = 0; i < COUNT(tall); i++)
        *tall[i] = bu_pool_vector(&e->pool, m);
    if (e->pool.error.status != BU_OK)
        return FAIL(error, BU_NO_MEMORY, "%s", e->pool.error.message);
    e->head = ARENA_NEW(&e->memory, int64_t, m);
    e->work = ARENA_NEW(&e->memory, double, n + m);
    if (e->memory.failed)
        return OUT_OF_MEMORY(error);

    for (int64_t i = 0; i < m; i++)
        e->head[i] = n + i;
    for (int64_t j = 0; j < n; j++)
        e->work[j] = -cost_of(e, j);
    bu_upload(e->device, e->gain, e->work, n);
    bu_upload(e->device, e->x, e->problem->row_upper, m);
    bu_fill(e->device, bu_span(e->nonbasic, n), 1);
    return BU_OK;
}

/* y = B^-T c_B and d = A^T y - c. y is zero wherever the slack is basic; making those zeros exact
 * lets pricing skip their rows of A. */
static bu_status price(engine *e)
{
    const bu_device_ops *ops = e->device->ops;
    double *y = e->reduced + e->n;
    TRY(bu_btran_device(e->basis, e->basic_cost, y));
    ops->multiply(e->device, bu_span(y, e->m), e->nonbasic + e->n);
    ops->copy(e->device, bu_span(e->reduced, e->n), bu_span(e->gain, e->n));
    ops->combine_rows(e->device, e->a, y, e->reduced, BU_ADD);
    ops->multiply(e->device, bu_span(e->reduced, e->n), e->nonbasic);
    return BU_OK;
}

/* The entering variable, or -1 at the optimum. */
static int64_t choose_entering(engine *e)
{
    bu_minimum best = e->device->ops->first_minimum(e->device, bu_span(e->reduced, e->n + e->m));
    if (!(best.value < -COST_TOLERANCE))
        return -1;
    if (e->stalled < PATIENCE)
        return best.index;
    bu_download(e->device, e->work, e->reduced, best.index);
    for (int64_t j = 0; j < best.index; j++)
        if (e->work[j] < -COST_TOLERANCE)
            return j;
    return best.index;
}

static bu_status form_alpha(engine *e)
{
    if (e->entering < e->n) {
        bu_copy(e->device, bu_span(e->column, e->m), bu_column(e->a, e->entering));
    } else {
        bu_fill(e->device, bu_span(e->column, e->m), 0);
        set(e, e->column + e->entering - e->n, 1);
    }
    return bu_ftran_device(e->basis, e->column, e->alpha);
}

/* The leaving row and the step, which is infinite if nothing blocks. */
static bu_minimum choose_leaving(engine *e)
{
    e->device->ops->ratios(e->device, bu_span(e->ratio, e->m), e->x, e->alpha, PIVOT_TOLERANCE);
    bu_minimum best = e->device->ops->first_minimum(e->device, bu_span(e->ratio, e->m));
    if (e->stalled < PATIENCE || best.value > STEP_TOLERANCE)
        return best;
    bu_download(e->device, e->work, e->ratio, e->m);
    for (int64_t i = 0; i < e->m; i++)
        if (e->work[i] <= STEP_TOLERANCE && e->head[i] < e->head[best.index])
            best = (bu_minimum){i, e->work[i]};
    return best;
}

static bu_status exchange(engine *e, bu_minimum leaving)
{
    const int64_t q = e->entering, k = leaving.index;
    bu_pivot pivot = {.size = sizeof pivot,
                      .leaving = k,
                      .alpha = e->alpha,
                      .column = e->column,
                      .is_unit = q >= e->n,
                      .unit_row = q - e->n};
    TRY(bu_update_device(e->basis, &pivot));
    bu_axpy(e->device, bu_span(e->x, e->m), -leaving.value, e->alpha);
    set(e, e->x + k, leaving.value);
    set(e, e->basic_cost + k, cost_of(e, q));
    set(e, e->nonbasic + e->head[k], 1);
    set(e, e->nonbasic + q, 0);
    e->head[k] = q;
    e->stalled = leaving.value > STEP_TOLERANCE ? 0 : e->stalled + 1;
    e->run.outcome->iterations++;
    return BU_OK;
}

static bu_status reinvert(engine *e)
{
    TRY(bu_load_columns(e->basis, basis_column, e));
    bu_upload(e->device, e->column, e->problem->row_upper, e->m);
    return bu_ftran_device(e->basis, e->column, e->x);
}

/* Pivots until there is a verdict. */
static bu_status iterate(engine *e)
{
    const int64_t period = e->run.options->reinvert;
    for (;;) {
        TRY(price(e));
        e->entering = choose_entering(e);
        if (e->entering < 0) {
            lp_run_end(&e->run, LP_OPTIMAL, NULL);
            return BU_OK;
        }
        if (lp_run_must_stop(&e->run, e->basis))
            return BU_OK;
        int64_t done = e->run.outcome->iterations;
        if (period > 0 && done > 0 && done % period == 0)
            TRY(reinvert(e));
        TRY(form_alpha(e));
        bu_minimum leaving = choose_leaving(e);
        if (isinf(leaving.value)) {
            lp_run_end(&e->run, LP_UNBOUNDED, NULL);
            return BU_OK;
        }
        TRY(exchange(e, leaving));
    }
}

/* Keeps the worst residual seen, so that a reinversion cannot hide a wrong scheme. */
static bu_status note_residual(engine *e)
{
    double residual;
    TRY(bu_residual(e->basis, basis_column, e, &residual));
    e->run.outcome->residual = worse(e->run.outcome->residual, residual);
    return BU_OK;
}

/* The check is no part of the paper's method, so its time and its solves are not counted. */
static bu_status solve(engine *e)
{
    lp_outcome *outcome = e->run.outcome;
    outcome->setup_s = lp_run_seconds(&e->run);
    outcome->residual = 0;
    for (int retries = 0;; retries++) {
        TRY(iterate(e));
        TRY(bu_flush(e->basis));
        outcome->solve_s = lp_run_seconds(&e->run);
        TRY(lp_run_collect(&e->run, e->basis));
        TRY(bu_end_recording(e->basis));
        TRY(note_residual(e));
        bu_download(e->device, e->work, e->x, e->m);
        const minimal_ending ending = {.problem = e->problem,
                                       .basis = e->basis,
                                       .head = e->head,
                                       .x = e->work,
                                       .entering = e->entering};
        minimal_check(&ending, &e->run);
        if (outcome->verdict != LP_FAILED || retries == RETRIES ||
            e->run.options->reinvert == LP_REINVERT_NEVER)
            return BU_OK;
        TRY(reinvert(e));
        lp_run_end(&e->run, LP_RUNNING, NULL);
    }
}

bu_status minimal_accepts(const lp_problem *p, bu_error *error)
{
    bool fits = p->m > 0 && p->n > 0;
    for (int64_t j = 0; j < p->n; j++)
        fits &= p->lower[j] == 0 && isinf(p->upper[j]);
    for (int64_t i = 0; i < p->m; i++)
        fits &= isinf(p->row_lower[i]) && p->row_upper[i] >= 0 && isfinite(p->row_upper[i]);
    return fits
               ? BU_OK
               : FAIL(error, BU_UNSUPPORTED,
                      "the minimal engine needs A x <= b, x >= 0 and b >= 0. Use another --method");
}

bu_status minimal_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                        bu_error *error)
{
    engine e = {.problem = problem,
                .m = problem->m,
                .n = problem->n,
                .run = lp_run_start(options, outcome)};
    TRY(minimal_accepts(problem, error));
    if (!problem->dense)
        return FAIL(error, BU_UNSUPPORTED, "the minimal engine needs a dense matrix");
    TRY(bu_create(problem->m, &options->basis, &e.basis, error));
    bu_status status = set_up(&e, error);
    if (status == BU_OK)
        status = lp_basis_result(e.basis, solve(&e), error);
    if (status == BU_REFUSED || status == BU_SINGULAR) {
        lp_run_end(&e.run, LP_FAILED, bu_last_error(e.basis)->message);
        status = BU_OK;
    }
    bu_pool_free(&e.pool);
    arena_free(&e.memory);
    bu_destroy(e.basis);
    return status;
}
