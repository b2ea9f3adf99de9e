/* A batch is cut into series by its length alone. Each starts from the same basis, and one thread
 * solves it in order, so that no result depends on the threads. */
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

#include "base/cores.h"
#include "solve/api/api.h"
#include "solve/stage/log.h"

/* A series costs one factorisation, which the longest makes negligible. The fewest keep that many
 * cores busy. */
enum { FEWEST_SERIES = 16, LONGEST_SERIES = 64 };
/* Between looks at the other threads: about as long as the shortest solve. */
enum { NAP_NS = 100000 };

typedef struct batch_run {
    const lp_problem *problem;
    bu_batch batch;
    request request;
    const lp_basis_status *start; /* or NULL */
    pthread_t caller;
    double started, next_watch;
    _Atomic int64_t solved, iterations;
    atomic_bool stops;
    bu_error error; /* the first */
} batch_run;

static const double *given_vector(const bu_batch *b, bu_lp_vector which)
{
    return (const double *[LP_VECTORS]){b->cost, b->lower, b->upper, b->row_lower,
                                        b->row_upper}[which];
}

static lp_problem problem_at(const batch_run *r, int64_t k)
{
    lp_problem p = *r->problem;
    p.tolerance = r->request.tolerance;
    for (bu_lp_vector which = BU_COST; which <= BU_ROW_UPPER; which++)
        if (given_vector(&r->batch, which))
            *vector_of(&p, which) =
                (double *)given_vector(&r->batch, which) + k * length_of(&p, which);
    return p;
}

static void give(double *all, int64_t k, const double *from, int64_t count)
{
    for (int64_t j = 0; all && j < count; j++)
        all[k * count + j] = from ? from[j] : NAN;
}

static void report(const batch_run *r, int64_t k, const lp_outcome *outcome, lp_answer answer)
{
    const bu_batch *b = &r->batch;
    const lp_verdict verdict = outcome->verdict;
    if (b->verdicts)
        b->verdicts[k] = verdict_for(outcome, r->stops);
    if (b->proofs)
        b->proofs[k] = proof_for(outcome);
    if (b->iterations)
        b->iterations[k] = outcome->iterations;
    give(b->objectives, k, &outcome->objective, 1);
    give(b->values, k, verdict != LP_INFEASIBLE ? answer.values : NULL, r->problem->n);
    give(b->duals, k, verdict != LP_UNBOUNDED ? answer.duals : NULL, r->problem->m);
}

static bool is_callers_thread(const batch_run *r)
{
    return pthread_equal(pthread_self(), r->caller);
}

/* In the caller's thread, it also calls the progress function if that is due. */
static const char *watch(void *user, const lp_progress *now)
{
    batch_run *r = user;
    const bu_solve_options *given = &r->request.given;
    if (given->progress && is_callers_thread(r) && !r->stops && now_seconds() >= r->next_watch) {
        bu_progress progress = progress_for(now);
        progress.iterations += r->iterations;
        progress.solved = r->solved;
        progress.seconds = now_seconds() - r->started;
        r->next_watch = now_seconds() + LP_WATCH_INTERVAL;
        if (given->progress(&progress, given->user) != 0)
            r->stops = true;
    }
    return r->stops ? "stopped" : NULL;
}

static const lp_progress between_solves = {.phase = "batch", .objective = NAN};

static void fail(batch_run *r, const bu_error *error)
{
#pragma omp critical(batch_error)
    if (r->error.status == BU_OK)
        r->error = *error;
    r->stops = true;
}

/* Leaves the last basis in `warm`, which the caller frees. */
static void solve_series(batch_run *r, int64_t first, int64_t end, warm_start *warm)
{
    bu_error error = {BU_NO_MEMORY, "out of memory"};
    if (!warm_create(warm, r->problem))
        fail(r, &error);
    else if (r->start)
        memcpy(warm_new_basis(warm), r->start,
               (size_t)(r->problem->n + r->problem->m) * sizeof *r->start);
    for (int64_t k = first; k < end; k++) {
        const lp_problem p = problem_at(r, k);
        solve_request one = r->request.solve;
        solve_result found = {.outcome = {.verdict = LP_STOPPED_EARLY, .objective = NAN}};
        one.problem = &p;
        one.log.write = NULL;
        const bool is_begun = !watch(r, &between_solves),
                   has_answer = is_begun && warm_solve(warm, one, &found, &error) == BU_OK;
        if (is_begun && !has_answer) {
            fail(r, &error);
            found.outcome = (lp_outcome){.verdict = LP_FAILED, .objective = NAN};
        }
        report(r, k, &found.outcome, has_answer ? warm->answer : (lp_answer){0});
        r->iterations += found.outcome.iterations;
        r->solved++;
    }
}

/* The caller's thread keeps watch until the others have done. */
static void solve_from(batch_run *r, int64_t first, int threads)
{
    const int64_t count = r->batch.count,
                  length = max64(1, min64(LONGEST_SERIES, count / FEWEST_SERIES));
#pragma omp parallel num_threads(threads)
    {
#pragma omp for schedule(dynamic) nowait
        for (int64_t k = first; k < count; k += length) {
            warm_start warm;
            solve_series(r, k, min64(count, k + length), &warm);
            warm_free(&warm);
        }
        while (r->request.given.progress && is_callers_thread(r) && r->solved < count &&
               !watch(r, &between_solves))
            nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
    }
}

static bu_status check_batch(const batch_run *r, bu_error *error)
{
    if (r->batch.count < 0)
        return FAIL(error, BU_INVALID, "the batch's count is %ld", (long)r->batch.count);
    for (int64_t k = 0; k < r->batch.count; k++) {
        for (bu_lp_vector which = BU_COST; which <= BU_ROW_UPPER; which++) {
            const double *given = given_vector(&r->batch, which);
            const int64_t length = length_of(r->problem, which);
            bu_error why;
            if (given && check_vector(which, given + k * length, length, &why) != BU_OK)
                return FAIL(error, BU_INVALID, "problem %ld of the batch: %s", (long)k,
                            why.message);
        }
    }
    return BU_OK;
}

/* Without a basis, the first problem gives one. */
bu_status bu_model_solve_batch(const bu_model *model, const bu_batch *batch,
                               const bu_solve_options *options, bu_error *error)
{
    batch_run r = {
        .batch.size = sizeof r.batch, .caller = pthread_self(), .started = now_seconds()};
    if (!model || !batch)
        return FAIL(error, BU_INVALID, "a batch needs a model and its problems");
    if (!copy_sized(&r.batch, batch))
        return FAIL(error, BU_INVALID, "set each struct's size to its sizeof");
    r.problem = &model->problem;
    r.next_watch = r.started + LP_WATCH_INTERVAL;
    TRY(take_request(options, &r.request, error));
    TRY(check_batch(&r, error));
    r.request.solve.may_presolve = false; /* its problems start from each other's bases */
    lp_options *of_each = &r.request.solve.options;
    const int threads = of_each->basis.threads ? (int)of_each->basis.threads : default_threads();
    of_each->basis.threads = 1;
    of_each->watch = watch;
    of_each->user = &r;
    warm_start first = {0};
    if (!model->warm.has_basis && r.batch.count)
        solve_series(&r, 0, 1, &first);
    const warm_start *source = model->warm.has_basis ? &model->warm : &first;
    r.start = source->has_basis ? source->answer.basis_status : NULL;
    solve_from(&r, r.solved, threads);
    warm_free(&first);
    log_line(&r.request.solve.log, "batch: %ld problems on %d thread%s; %ld pivots in %s",
             (long)r.batch.count, threads, threads == 1 ? "" : "s", (long)r.iterations,
             format_seconds(now_seconds() - r.started).text);
    return r.error.status == BU_OK ? BU_OK : FAIL(error, r.error.status, "%s", r.error.message);
}
