#include "solve/program/ranks.h"

#include <stdlib.h>

#include "cli/options.h"
#include "gen/gen.h"
#include "lp/edit.h"
#include "solve/simplex/tableau/communicator.h"

static const communicator *world;

/* All that a rank must know besides the problem's arrays. A zeroed one means that the program has
 * ended. */
typedef struct request {
    bool has_work, has_start, maximize, is_untimed, may_presolve;
    enum { GENERATED, DENSE, SPARSE } storage;
    unsigned heuristics_off;
    int64_t m, n, entries;
    double offset, tolerance;
    gen_spec spec;
    int word_count;
    char words[MOST_OPTIONS][544]; /* the options, as flags */
} request;

static void broadcast(const void *data, int64_t count, size_t size)
{
    world->broadcast((void *)data, (size_t)count * size, 0);
}

static void broadcast_arrays(const lp_problem *p, const lp_basis_status *start, const request *r)
{
    if (r->has_start)
        broadcast(start, p->n + p->m, sizeof *start);
    broadcast(p->cost, p->n, sizeof(double));
    broadcast(p->lower, p->n, sizeof(double));
    broadcast(p->upper, p->n, sizeof(double));
    broadcast(p->row_lower, p->m, sizeof(double));
    broadcast(p->row_upper, p->m, sizeof(double));
    if (r->storage == DENSE)
        broadcast(p->dense, p->m * p->ld, sizeof(double));
    if (r->storage != SPARSE)
        return;
    broadcast(p->start, p->n + 1, sizeof *p->start);
    broadcast(p->index, r->entries, sizeof *p->index);
    broadcast(p->value, r->entries, sizeof *p->value);
}

static bu_status make_room(const request *r, lp_problem *p, bu_error *error)
{
    TRY(lp_create(p, r->m, r->n, error));
    p->maximize = r->maximize;
    p->offset = r->offset;
    p->tolerance = r->tolerance;
    return r->storage == SPARSE  ? lp_reserve_sparse(p, r->entries, error)
           : r->storage == DENSE ? lp_make_dense(p, error)
                                 : gen_matrix(r->spec, p, error);
}

static const char *watch_signals(void *user, const lp_progress *progress)
{
    (void)user;
    (void)progress;
    return cli_interrupted() ? "interrupted" : NULL;
}

static bu_status read_options(request *r, lp_options *options, bu_error *error)
{
    char *words[MOST_OPTIONS];
    for (int i = 0; i < r->word_count; i++)
        words[i] = r->words[i];
    *options = (lp_options){.basis.untimed = r->is_untimed, .watch = watch_signals};
    return options_parse(r->word_count, words, options, error);
}

static bu_status make_request(const solve_request *given, request *r, bu_error *error)
{
    const lp_problem *p = given->problem;
    const lp_options *options = &given->options;
    arena memory = {0};
    char *words[MOST_OPTIONS];
    *r = (request){.has_work = true,
                   .has_start = given->start,
                   .may_presolve = given->may_presolve,
                   .heuristics_off = given->heuristics_off,
                   .maximize = p->maximize,
                   .is_untimed = options->basis.untimed,
                   .storage = p->dense   ? DENSE
                              : p->start ? SPARSE
                                         : GENERATED,
                   .m = p->m,
                   .n = p->n,
                   .entries = p->start ? p->start[p->n] : 0,
                   .offset = p->offset,
                   .tolerance = p->tolerance,
                   .word_count = options_as_words(options, ~0U, &memory, words)};
    if (r->storage == GENERATED)
        r->spec = gen_spec_of(p);
    for (int i = 0; i < r->word_count; i++)
        format_into(r->words[i], sizeof r->words[i], "%s", words[i]);
    const bool failed = memory.failed;
    arena_free(&memory);
    return failed ? OUT_OF_MEMORY(error) : BU_OK;
}

static void serve(void)
{
    cli_catch_interrupts();
    for (;;) {
        request r;
        world->rest();
        broadcast(&r, 1, sizeof r);
        if (!r.has_work)
            return;
        lp_problem p;
        solve_result result;
        bu_error error = {0};
        solve_request own = {.problem = &p,
                             .method = SOLVE_TABLEAU,
                             .may_presolve = r.may_presolve,
                             .heuristics_off = r.heuristics_off,
                             .ranks = world};
        if (make_room(&r, &p, &error) == BU_OK)
            read_options(&r, &own.options, &error);
        if (r.has_start && !(own.start = ARENA_NEW(&p.memory, lp_basis_status, p.n + p.m)))
            set_error(&error, BU_NO_MEMORY, "out of memory");
        if (communicator_settle(world, &error) == BU_OK) {
            broadcast_arrays(&p, own.start, &r);
            solve_lp(&own, &result, &error);
        }
        lp_destroy(&p);
    }
}

/* Gives the other ranks the problem, and starts them on it. */
static bu_status share(const solve_request *given, bu_error *error)
{
    request r;
    TRY(make_request(given, &r, error));
    world->rest();
    broadcast(&r, 1, sizeof r);
    bu_error theirs = {0};
    if (communicator_settle(world, &theirs) != BU_OK)
        return FAIL(error, theirs.status, "%s", theirs.message);
    broadcast_arrays(given->problem, given->start, &r);
    return BU_OK;
}

bu_status ranks_solve_by_plan(const solve_request *given, const solve_plan *plan,
                              solve_result *result, bu_error *error)
{
    if (given->ranks && plan->method == SOLVE_TABLEAU) {
        solve_request as_planned = *given;
        as_planned.options = plan->options;
        TRY(share(&as_planned, error));
    }
    return solve_by_plan(given, plan, result, error);
}

bu_status ranks_solve_tableau(const lp_problem *p, const lp_options *options, lp_outcome *outcome,
                              bu_error *error)
{
    const solve_request given = {.problem = p,
                                 .method = SOLVE_TABLEAU,
                                 .options = *options,
                                 .ranks = ranks_count() > 1 ? world : NULL};
    solve_plan plan;
    solve_result result;
    TRY(make_plan(&given, &plan, error));
    TRY(ranks_solve_by_plan(&given, &plan, &result, error));
    *outcome = result.outcome;
    return BU_OK;
}

const communicator *ranks_communicator(void)
{
    return world;
}

int ranks_count(void)
{
    return world ? world->size : 1;
}

void ranks_warn_unused(const char *method)
{
    if (ranks_count() > 1)
        cli_say("warning: the %s method does not use MPI ranks, so it runs on rank 0 alone. Use "
                "--method tableau",
                method);
}

int ranks_main(int argc, char **argv, int (*program)(int, char **))
{
    bu_error error = {0};
    if (communicator_join(&world, &error) != BU_OK) {
        cli_say("%s", error.message);
        return cli_exit_code(error.status);
    }
    if (*error.message)
        cli_warn(error.message);
    if (!world)
        return program(argc, argv);
    int code = 0;
    if (world->rank > 0) {
        serve();
    } else {
        code = program(argc, argv);
        world->rest();
        broadcast(&(request){0}, 1, sizeof(request));
    }
    world->leave();
    return code;
}
