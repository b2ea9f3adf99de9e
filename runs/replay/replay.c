/* solve_s is the time inside the scheme's calls. wall_s adds reading the trace and the library's
 * own work. Taking samples is in neither. */
#include "runs/replay/replay.h"

#include "bu/schemes/registry.h"
#include "glpk-patch/stock.h"
#include "runs/replay/samples.h"

bu_status trace_survey(const char *path, trace_facts *facts, bu_error *error)
{
    trace_facts found = {.path = path};
    trace_reader *reader;
    trace_call call = {.tag = TRACE_LOAD};
    bu_status status = trace_reader_open(path, &reader, error);
    while (status == BU_OK && call.tag != TRACE_END) {
        status = trace_read(reader, &call, error);
        found.pivots += call.tag == TRACE_UPDATE;
        found.ftrans += call.tag == TRACE_FTRAN || call.tag == TRACE_ENTERING;
        found.btrans += call.tag == TRACE_BTRAN;
        found.loads += call.tag == TRACE_LOAD;
    }
    if (status == BU_OK) {
        found.m = trace_order(reader);
        found.digest = trace_digest(reader);
        *facts = found;
    }
    trace_reader_close(reader);
    return status;
}

bu_status replay_load(bu_basis *basis, const trace_call *call)
{
    return bu_load_columns(basis, packed_column, (void *)call->b);
}

bu_status replay_update(bu_basis *basis, const trace_call *call)
{
    const bu_status status = bu_replace(basis, call->k, call->vector);
    return status == BU_REFUSED || status == BU_SINGULAR ? replay_load(basis, call) : status;
}

typedef struct replay {
    const trace_facts *trace;
    int64_t m;
    lp_run run;
    trace_reader *reader;
    bu_registry *with_stock;
    bu_basis *basis;
    bu_sparse x;
    samples samples;
    curve cost; /* of a pivot, in seconds */
    struct {
        int64_t pivots;
        double seconds;
    } costed;          /* what that curve has had so far */
    int64_t own_loads; /* that the trace has asked for */
    double entries;    /* of B, summed over the pivots */
    arena memory;
} replay;

static bu_status solve(replay *r, const trace_call *call)
{
    sparse_spread(&r->x, call->vector, r->m);
    TRY((call->tag == TRACE_BTRAN      ? bu_btran_sparse
         : call->tag == TRACE_ENTERING ? bu_ftran_entering
                                       : bu_ftran_sparse)(r->basis, &r->x));
    samples_note_solve(&r->samples, r->run.outcome->iterations, call, &r->x);
    return BU_OK;
}

static double basis_seconds(const bu_stats *s)
{
    return s->update_s + s->ftran_s + s->btran_s + s->load_s;
}

static bu_status note_cost(replay *r)
{
    const int64_t done = r->run.outcome->iterations;
    bu_stats stats = {.size = sizeof stats};
    TRY(bu_get_stats(r->basis, &stats));
    const double seconds = basis_seconds(&stats) - r->run.outcome->setup_s;
    if (done > r->costed.pivots)
        curve_note(&r->cost, done - 1,
                   (seconds - r->costed.seconds) / (double)(done - r->costed.pivots));
    r->costed.pivots = done;
    r->costed.seconds = seconds;
    return BU_OK;
}

static bu_status pivot(replay *r, const trace_call *call)
{
    const int64_t period = r->run.options->reinvert, done = ++r->run.outcome->iterations;
    r->entries += (double)call->entries;
    TRY(replay_update(r->basis, call));
    if (period > 0 && done % period == 0)
        TRY(replay_load(r->basis, call));
    samples_note_update(&r->samples, done - 1, call, r->basis);
    return curve_stretch(&r->cost, done) > curve_stretch(&r->cost, done - 1) ? note_cost(r) : BU_OK;
}

static bu_status load_as_recorded(replay *r, const trace_call *call)
{
    lp_outcome *outcome = r->run.outcome;
    r->own_loads++;
    TRY(replay_load(r->basis, call));
    if (outcome->iterations == 0) {
        TRY(bu_get_stats(r->basis, &outcome->stats));
        outcome->setup_s = outcome->stats.load_s;
    }
    return BU_OK;
}

static bu_status take(replay *r, const trace_call *call)
{
    if (call->tag == TRACE_UPDATE)
        return pivot(r, call);
    if (call->tag != TRACE_LOAD)
        return solve(r, call);
    /* A load that changes nothing was the recorded engine's choice to refactorise. */
    return call->k ? load_as_recorded(r, call) : BU_OK;
}

static bu_status finish(replay *r, const trace_call *last, replay_findings *findings)
{
    lp_outcome *outcome = r->run.outcome;
    const samples *s = &r->samples;
    TRY(bu_flush(r->basis));
    TRY(note_cost(r));
    TRY(lp_run_collect(&r->run, r->basis));
    const double wall_s = lp_run_seconds(&r->run);
    TRY(bu_end_recording(r->basis));
    outcome->solve_s = basis_seconds(&outcome->stats);
    outcome->stats.loads -= r->own_loads;
    outcome->stats.updates = outcome->iterations; /* a refused pivot is loaded, and counts too */
    const double entries =
        outcome->iterations ? r->entries / (double)outcome->iterations : (double)last->entries;
    *findings = (replay_findings){.density = entries / ((double)r->m * (double)r->m),
                                  .result_density = curve_mean(&s->result_density),
                                  .factor_entries = round(curve_mean(&s->entries)),
                                  .fill = curve_mean(&s->fill),
                                  .nucleus = round(curve_mean(&s->nucleus)),
                                  .backward_error = curve_most(&s->error),
                                  .wall_s = wall_s,
                                  .error_curve = curve_of_maxima(&s->error),
                                  .entries_curve = curve_of_means(&s->entries),
                                  .cost_curve = curve_of_means(&r->cost)};
    return outcome->verdict == LP_FAILED
               ? BU_OK
               : bu_residual(r->basis, packed_column, (void *)last->b, &outcome->residual);
}

/* With a skip, `call` is the last update that was passed over, and its basis is loaded first. */
static bu_status run(replay *r, trace_call call, replay_findings *findings, bu_error *error)
{
    const int64_t skip = r->run.options->skip, pivots = r->trace->pivots - skip;
    lp_outcome *outcome = r->run.outcome;
    bu_status status = skip ? load_as_recorded(r, &call) : BU_OK;
    while (status == BU_OK && outcome->verdict == LP_RUNNING) {
        TRY(trace_read(r->reader, &call, error));
        if (call.tag == TRACE_END)
            lp_run_end(&r->run, LP_REPLAYED, NULL);
        else
            status = take(r, &call);
        r->run.started += r->samples.seconds; /* so that no limit counts it */
        r->samples.seconds = 0;
        if (status == BU_OK && call.tag == TRACE_UPDATE && outcome->iterations < pivots)
            lp_run_must_stop(&r->run, r->basis);
    }
    if (status == BU_SINGULAR)
        lp_run_end(&r->run, LP_FAILED, bu_last_error(r->basis)->message);
    else
        TRY(lp_basis_result(r->basis, status, error));
    return lp_basis_result(r->basis, finish(r, &call, findings), error);
}

static bu_status skip_pivots(replay *r, int64_t skip, trace_call *call, bu_error *error)
{
    if (skip && skip >= r->trace->pivots)
        return FAIL(error, BU_UNSUPPORTED, "--skip %ld leaves none of the trace's %ld pivots",
                    (long)skip, (long)r->trace->pivots);
    for (int64_t done = 0; done < skip; done += call->tag == TRACE_UPDATE) {
        TRY(trace_read(r->reader, call, error));
        if (call->tag == TRACE_END)
            return FAIL(error, BU_INVALID, "%s has changed", r->trace->path);
    }
    return BU_OK;
}

static bu_status set_up(replay *r, const lp_options *options, bu_error *error)
{
    const int64_t left = r->trace->pivots - options->skip;
    const bu_scheme *stock = stock_of(&options->basis);
    bu_options wanted = options->basis;
    TRY(trace_reader_open(r->trace->path, &r->reader, error));
    r->m = trace_order(r->reader);
    if (stock) {
        wanted.registry = r->with_stock = bu_registry_with(stock);
        wanted.device = "cpu";
    }
    r->x = sparse_create(&r->memory, r->m);
    r->cost =
        curve_create(options->skip, options->pivot_limit ? min64(options->pivot_limit, left) : left,
                     CURVE_POINTS);
    r->samples = samples_create(&r->memory, r->m, r->cost);
    if (r->memory.failed || (stock && !r->with_stock))
        return OUT_OF_MEMORY(error);
    return bu_create(r->m, &wanted, &r->basis, error);
}

bu_status replay_trace(const trace_facts *trace, const lp_options *options, lp_outcome *outcome,
                       replay_findings *findings, bu_error *error)
{
    replay r = {.trace = trace};
    trace_call last_skipped = {0};
    bu_status status = set_up(&r, options, error);
    if (status == BU_OK)
        status = skip_pivots(&r, options->skip, &last_skipped, error);
    r.run = lp_run_start(options, outcome);
    if (status == BU_OK)
        status = run(&r, last_skipped, findings, error);
    bu_destroy(r.basis);
    bu_registry_destroy(r.with_stock);
    trace_reader_close(r.reader);
    arena_free(&r.memory);
    return status;
}
