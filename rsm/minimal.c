/* Variables 0 to n - 1 are the columns of A, and variable n + i is the slack of row i. */
#include "rsm/minimal.h"

#include <math.h>

#include "base/vectors.h"
#include "bu/device/edits.h"
#include "bu/device/pool.h"
#include "rsm/minimal_check.h"
#include "rsm/minimal_drift.h"

typedef struct tolerances {
    double cost;           /* a reduced cost above minus this is not worth a pivot */
    double relative_cost;  /* nor is one above minus this share of the largest basic cost */
    double pivot;          /* a smaller alpha is rounding noise */
    double relative_pivot; /* a smaller share of the largest alpha may be, until it is refined */
    double step;           /* a shorter step is degenerate */
} tolerances;

static const tolerances TOLERANCES[BU_PRECISIONS] = {
    [BU_DOUBLE] = {.cost = 1e-9, .pivot = 1e-9, .step = 1e-12},
    [BU_SINGLE] = {
        .cost = 1e-9, .relative_cost = 1e-8, .pivot = 1e-9, .relative_pivot = 1e-5, .step = 1e-6}};

enum {
    PATIENCE =
        50,     /* degenerate pivots in a row before Bland's rule, which cannot cycle, takes over */
    RETRIES = 2 /* reinversions after an answer has failed its check */
};

typedef struct engine {
    const lp_problem *problem;
    int64_t m, n;
    lp_run run;
    bu_precision precision;
    tolerances tolerance;
    drift_watch drift; /* only in single precision */
    bu_basis *basis;
    bu_device *device;
    int64_t stalled, entering, inverted_at;

    bu_pool pool; /* on the device: */
    bu_matrix a;
    double *gain;     /* minus the costs of the maximisation, for all n + m variables */
    double *nonbasic; /* 1 or 0 for each variable */
    double *reduced;  /* the reduced costs */
    double *basic_cost, *y, *x, *column, *alpha, *ratio, *pricing_work;

    arena memory;  /* on the host: */
    int64_t *head; /* the basic variable of each row */
    double *work, *refined;
} engine;

static double cost_of(const engine *e, int64_t j)
{
    return j >= e->n ? 0 : e->problem->maximize ? e->problem->cost[j] : -e->problem->cost[j];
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
    double **tall[] = {&e->basic_cost, &e->y, &e->x, &e->column, &e->alpha, &e->ratio};
    for (int i = 0; i < COUNT(wide); i++)
        *wide[i] = bu_pool_vector(&e->pool, n + m);
    for (int i = 0; i < COUNT(tall); i++)
        *tall[i] = bu_pool_vector(&e->pool, m);
    e->pricing_work = bu_pool_vector(&e->pool, 2 * m + 1);
    if (e->pool.error.status != BU_OK)
        return FAIL(error, BU_NO_MEMORY, "%s", e->pool.error.message);
    e->head = ARENA_NEW(&e->memory, int64_t, m);
    e->work = ARENA_NEW(&e->memory, double, n + m);
    e->refined = ARENA_NEW(&e->memory, double, m);
    if (e->memory.failed)
        return OUT_OF_MEMORY(error);

    e->drift = (drift_watch){.problem = e->problem, .head = e->head};
    for (int64_t i = 0; i < m; i++)
        e->head[i] = n + i;
    for (int64_t j = 0; j < n; j++)
        e->work[j] = -cost_of(e, j);
    bu_upload(e->device, e->gain, e->work, n);
    bu_upload(e->device, e->x, e->problem->row_upper, m);
    bu_fill(e->device, bu_span(e->nonbasic, n), 1);
    return BU_OK;
}

static double least_gain(const engine *e)
{
    double largest = 0;
    for (int64_t i = 0; e->tolerance.relative_cost > 0 && i < e->m; i++)
        largest = larger(largest, fabs(cost_of(e, e->head[i])));
    return fmax(e->tolerance.cost, e->tolerance.relative_cost * largest);
}

/* y = B^-T c_B and d = A^T y - c. y is zero wherever the slack is basic; making those zeros exact
 * lets pricing skip their rows of A. The choice and its column stay on the device. */
static bu_status price(engine *e)
{
    TRY(bu_btran_device(e->basis, e->basic_cost, e->y));
    e->device->ops->price(e->device, &(bu_pricing){.a = e->a,
                                                   .gain = e->gain,
                                                   .nonbasic = e->nonbasic,
                                                   .y = e->y,
                                                   .reduced = e->reduced,
                                                   .column = e->column,
                                                   .work = e->pricing_work,
                                                   .search = (bu_search)e->run.options->search,
                                                   .tolerance = least_gain(e),
                                                   .takes_first = e->stalled >= PATIENCE});
    return BU_OK;
}

static void test_ratios(engine *e)
{
    e->device->ops->test_ratios(e->device,
                                &(bu_ratio_test){.alpha = bu_span(e->alpha, e->m),
                                                 .x = e->x,
                                                 .ratios = e->ratio,
                                                 .tolerance = e->tolerance.pivot,
                                                 .search = (bu_search)e->run.options->search});
}

/* Bland's rule: of the rows that tie at a step of zero, that of the first variable. */
static void break_ties(engine *e, bu_choice *choice)
{
    bu_download(e->device, e->work, e->ratio, e->m);
    for (int64_t i = 0; i < e->m; i++) {
        if (e->work[i] <= e->tolerance.step && e->head[i] < e->head[choice->leaving]) {
            choice->leaving = i;
            choice->step = e->work[i];
        }
    }
    choice->size = e->device->ops->pivot_size(e->device, bu_span(e->alpha, e->m), choice->leaving);
}

static bu_choice choose_leaving(engine *e)
{
    bu_choice choice = e->device->ops->read_choice(e->device);
    if (choice.entering >= 0 && e->stalled >= PATIENCE && choice.step <= e->tolerance.step)
        break_ties(e, &choice);
    return choice;
}

/* One step of iterative refinement, with the residual in double. It tells a small entry of alpha
 * from noise whatever the rows' units are. */
static bu_status refine_alpha(engine *e)
{
    bu_download(e->device, e->refined, e->alpha, e->m);
    drift_residual_of_column(&e->drift, e->entering, e->refined, e->work);
    TRY(bu_ftran(e->basis, e->work, e->work));
    drift_correct_column(&e->drift, e->refined, e->work);
    bu_upload(e->device, e->alpha, e->refined, e->m);
    return BU_OK;
}

/* Degenerate pivots hide drift from x, so among them alpha is refined now and then in any case. */
static bu_status read_choice(engine *e, bool has_ratios, bu_choice *choice)
{
    *choice = has_ratios ? choose_leaving(e) : e->device->ops->read_choice(e->device);
    e->entering = choice->entering;
    if (e->precision != BU_SINGLE || !has_ratios || choice->entering < 0 ||
        (fabs(choice->size.theta) > e->tolerance.relative_pivot * choice->size.largest &&
         (e->stalled + 1) % DRIFT_PERIOD))
        return BU_OK;
    TRY(refine_alpha(e));
    test_ratios(e);
    *choice = choose_leaving(e);
    return BU_OK;
}

static const double *basic_values(engine *e)
{
    bu_download(e->device, e->work, e->x, e->m);
    return e->work;
}

static bu_status reinvert(engine *e)
{
    TRY(bu_load_columns(e->basis, basis_column, e));
    bu_upload(e->device, e->ratio, e->problem->row_upper, e->m);
    TRY(bu_ftran_device(e->basis, e->ratio, e->x));
    e->inverted_at = e->run.outcome->iterations;
    if (e->precision == BU_SINGLE)
        drift_note_reinversion(&e->drift, basic_values(e));
    return BU_OK;
}

/* In double, drift is so rare that the check of the answer is evidence enough. */
static bool watches_drift(const engine *e)
{
    return e->precision == BU_SINGLE && !e->run.options->reinvert;
}

/* A float cannot take a pivot that is far smaller than its column, though it is no noise. The new
 * basis is then inverted afresh. */
static bu_status exchange(engine *e, bu_choice choice)
{
    const int64_t q = choice.entering, k = choice.leaving;
    const bu_pivot pivot = {.size = sizeof pivot,
                            .leaving = k,
                            .alpha = e->alpha,
                            .column = e->column,
                            .is_unit = q >= e->n,
                            .unit_row = q - e->n};
    const bu_edit move = {.kind = BU_ADD_MULTIPLE,
                          .to = bu_span(e->x, e->m),
                          .from = bu_span(e->alpha, e->m),
                          .value = -choice.step};
    bu_edits edits = {0};
    const bu_status status = bu_update_measured(e->basis, &pivot, choice.size);
    if (status != BU_OK && (status != BU_REFUSED || !watches_drift(e)))
        return status;
    except_at(add_edit(&edits, move), k, choice.step);
    edit_fill(&edits, bu_span(e->basic_cost + k, 1), cost_of(e, q));
    edit_fill(&edits, bu_span(e->nonbasic + e->head[k], 1), 1);
    edit_fill(&edits, bu_span(e->nonbasic + q, 1), 0);
    apply_edits(e->device, &edits);
    e->head[k] = q;
    e->stalled = choice.step > e->tolerance.step ? 0 : e->stalled + 1;
    e->run.outcome->iterations++;
    e->drift.degenerate += e->stalled > 0;
    return status == BU_OK ? BU_OK : reinvert(e);
}

static bool may_have_drifted(const engine *e)
{
    return watches_drift(e) && e->run.outcome->iterations - e->inverted_at >= DRIFT_PERIOD;
}

static bool has_drifted(const engine *e)
{
    return watches_drift(e) && e->run.outcome->iterations > e->inverted_at &&
           drift_shows_in_column(&e->drift);
}

static bu_status watch_drift(engine *e)
{
    const int64_t done = e->run.outcome->iterations;
    if (e->precision != BU_SINGLE || done % DRIFT_PERIOD)
        return BU_OK;
    const double *x = basic_values(e);
    if (drift_has_halted(&e->drift, x, done))
        lp_run_end(&e->run, LP_NOT_OPTIMAL, "the objective stopped improving");
    return may_have_drifted(e) && drift_calls_for_reinversion(&e->drift, x) ? reinvert(e) : BU_OK;
}

/* Pivots until there is a verdict. On a GPU, asking for a choice is a wait. So there the ratio test
 * is queued before it is known that any variable enters, and a pivot waits once. */
static bu_status iterate(engine *e)
{
    const int64_t period = e->run.options->reinvert;
    while (e->run.outcome->verdict == LP_RUNNING) {
        TRY(price(e));
        const int64_t done = e->run.outcome->iterations;
        const bool stops = lp_run_must_stop(&e->run, e->basis),
                   goes_on = !stops && (e->device->traits.launches_kernels ||
                                        e->device->ops->read_choice(e->device).entering >= 0);
        if (goes_on && period > 0 && done > 0 && done % period == 0)
            TRY(reinvert(e));
        if (goes_on) {
            TRY(bu_ftran_device(e->basis, e->column, e->alpha));
            test_ratios(e);
        }
        bu_choice choice;
        TRY(read_choice(e, goes_on, &choice));
        const bool ends = choice.entering < 0 || (!stops && isinf(choice.step));
        if (!stops && ((ends && may_have_drifted(e)) || has_drifted(e))) {
            TRY(reinvert(e));
        } else if (ends) {
            lp_run_end(&e->run, choice.entering < 0 ? LP_OPTIMAL : LP_UNBOUNDED, NULL);
        } else if (!stops) {
            TRY(exchange(e, choice));
            TRY(watch_drift(e));
        }
    }
    return BU_OK;
}

/* In single precision, a basis that cannot be updated or inverted is where the run has ended. */
static bu_status iterate_to_end(engine *e)
{
    const bu_status status = iterate(e);
    if (e->precision != BU_SINGLE || (status != BU_REFUSED && status != BU_SINGULAR))
        return status;
    lp_run_end(&e->run, LP_NOT_OPTIMAL, bu_last_error(e->basis)->message);
    return BU_OK;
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
    e->device->counts = (bu_counts){0};
    for (int retries = 0;; retries++) {
        TRY(iterate_to_end(e));
        TRY(bu_flush(e->basis));
        outcome->solve_s = lp_run_seconds(&e->run);
        TRY(lp_run_collect(&e->run, e->basis));
        TRY(bu_end_recording(e->basis));
        TRY(note_residual(e));
        const minimal_ending ending = {.problem = e->problem,
                                       .basis = e->basis,
                                       .column = basis_column,
                                       .user = e,
                                       .head = e->head,
                                       .x = basic_values(e),
                                       .entering = e->entering};
        minimal_check(&ending, &e->run);
        if (outcome->verdict != LP_FAILED || retries == RETRIES || e->precision == BU_SINGLE ||
            e->run.options->reinvert == LP_REINVERT_NEVER)
            return BU_OK;
        e->run.started = now_seconds() - outcome->solve_s;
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
    const bu_precision precision = precision_named(options->basis.precision);
    engine e = {.problem = problem,
                .m = problem->m,
                .n = problem->n,
                .run = lp_run_start(options, outcome),
                .precision = precision,
                .tolerance = TOLERANCES[precision]};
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
