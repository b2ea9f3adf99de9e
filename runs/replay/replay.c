/* solve_s is the time inside the scheme's calls. wall_s adds reading the trace and the library's
 * own work. Judging accuracy is in neither. */
#include "runs/replay/replay.h"

#include "bu/schemes/registry.h"
#include "glpk-patch/stock.h"
#include "runs/replay/accuracy.h"

bu_status trace_survey(const char *path, trace_facts *facts, bu_error *error)
{
    trace_facts found = {.path = path};
    trace_reader *reader;
    trace_call call = {.tag = TRACE_LOAD};
    double entries = 0;
    bu_status status = trace_reader_open(path, &reader, error);
    while (status == BU_OK && call.tag != TRACE_END) {
        status = trace_read(reader, &call, error);
        found.pivots += call.tag == TRACE_UPDATE;
        entries += call.tag == TRACE_UPDATE ? (double)call.entries : 0;
    }
    if (status == BU_OK) {
        found.m = trace_order(reader);
        found.digest = trace_digest(reader);
        found.density = (found.pivots ? entries / (double)found.pivots : (double)call.entries) /
                        ((double)found.m * (double)found.m);
        *facts = found;
    }
    trace_reader_close(reader);
    return status;
}

typedef struct replay {
    const trace_facts *trace;
    int64_t m;
    lp_run run;
    trace_reader *reader;
    bu_registry *with_stock;
    bu_basis *basis;
    bu_sparse x;
    accuracy accuracy;
    double judging_s;
    int64_t own_loads; /* that the trace has asked for */
    arena memory;
} replay;

static bu_status load(replay *r, const trace_call *call)
{
    return bu_load_columns(r->basis, packed_column, (void *)call->b);
}

static bu_status solve(replay *r, const trace_call *call)
{
    const int64_t done = r->run.outcome->iterations;
    sparse_spread(&r->x, call->vector, r->m);
    TRY((call->tag == TRACE_BTRAN      ? bu_btran_sparse
         : call->tag == TRACE_ENTERING ? bu_ftran_entering
                                       : bu_ftran_sparse)(r->basis, &r->x));
    if (accuracy_samples(&r->accuracy, done)) {
        const double began = now_seconds();
        accuracy_note(&r->accuracy, done, call, r->x.values);
        r->judging_s += now_seconds() - began;
    }
    return BU_OK;
}

/* Where a scheme refuses a pivot that the recorded one took, it loads the new basis, as GLPK would.
 */
static bu_status pivot(replay *r, const trace_call *call)
{
    const int64_t period = r->run.options->reinvert, done = ++r->run.outcome->iterations;
    const bu_status status = bu_replace(r->basis, call->k, call->vector);
    const bool is_due = status == BU_OK && period > 0 && done % period == 0;
    return is_due || status == BU_REFUSED || status == BU_SINGULAR ? load(r, call) : status;
}

static double basis_seconds(const bu_stats *s)
{
    return s->update_s + s->ftran_s + s->btran_s + s->load_s;
}

static bu_status take(replay *r, const trace_call *call)
{
    lp_outcome *outcome = r->run.outcome;
    if (call->tag == TRACE_UPDATE)
        return pivot(r, call);
    if (call->tag != TRACE_LOAD)
        return solve(r, call);
    if (call->k == 0) /* the recorded engine's choice to refactorise */
        return BU_OK;
    r->own_loads++;
    TRY(load(r, call));
    if (outcome->iterations == 0) {
        TRY(bu_get_stats(r->basis, &outcome->stats));
        outcome->setup_s = outcome->stats.load_s;
    }
    return BU_OK;
}

static bu_status finish(replay *r, const bu_packed *b)
{
    lp_outcome *outcome = r->run.outcome;
    TRY(bu_flush(r->basis));
    TRY(lp_run_collect(&r->run, r->basis));
    outcome->wall_s = lp_run_seconds(&r->run) - r->judging_s;
    TRY(bu_end_recording(r->basis));
    outcome->solve_s = basis_seconds(&outcome->stats);
    outcome->stats.loads -= r->own_loads;
    outcome->density = r->trace->density;
    outcome->backward_error =
        accuracy_report(&r->accuracy, outcome->error_curve, sizeof outcome->error_curve);
    return outcome->verdict == LP_FAILED
               ? BU_OK
               : bu_residual(r->basis, packed_column, (void *)b, &outcome->residual);
}

static bu_status run(replay *r, bu_error *error)
{
    const int64_t pivots = r->trace->pivots;
    lp_outcome *outcome = r->run.outcome;
    trace_call call;
    do {
        TRY(trace_read(r->reader, &call, error));
        const bu_status status = call.tag == TRACE_END ? BU_OK : take(r, &call);
        if (status == BU_SINGULAR)
            lp_run_end(&r->run, LP_FAILED, bu_last_error(r->basis)->message);
        else if (status != BU_OK)
            return lp_basis_result(r->basis, status, error);
        else if (call.tag == TRACE_END)
            lp_run_end(&r->run, LP_REPLAYED, NULL);
        else if (call.tag == TRACE_UPDATE && outcome->iterations < pivots)
            lp_run_must_stop(&r->run, r->basis);
    } while (outcome->verdict == LP_RUNNING);
    return lp_basis_result(r->basis, finish(r, call.b), error);
}

static bu_status set_up(replay *r, const lp_options *options, bu_error *error)
{
    const trace_facts *trace = r->trace;
    const bu_scheme *stock = stock_of(&options->basis);
    bu_options wanted = options->basis;
    TRY(trace_reader_open(trace->path, &r->reader, error));
    r->m = trace_order(r->reader);
    if (stock) {
        wanted.registry = r->with_stock = bu_registry_with(stock);
        wanted.device = "cpu";
    }
    r->x = sparse_create(&r->memory, r->m);
    r->accuracy = accuracy_create(&r->memory, r->m,
                                  options->pivot_limit ? min64(options->pivot_limit, trace->pivots)
                                                       : trace->pivots);
    if (r->memory.failed || (stock && !r->with_stock))
        return OUT_OF_MEMORY(error);
    return bu_create(r->m, &wanted, &r->basis, error);
}

bu_status replay_trace(const trace_facts *trace, const lp_options *options, lp_outcome *outcome,
                       bu_error *error)
{
    replay r = {.trace = trace};
    bu_status status = set_up(&r, options, error);
    r.run = lp_run_start(options, outcome);
    if (status == BU_OK)
        status = run(&r, error);
    bu_destroy(r.basis);
    bu_registry_destroy(r.with_stock);
    trace_reader_close(r.reader);
    arena_free(&r.memory);
    return status;
}
