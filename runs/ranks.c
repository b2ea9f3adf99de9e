#include "runs/ranks.h"

#include <stdlib.h>

#include "cli/cli.h"
#include "gen/gen.h"
#include "tableau/tableau.h"
#include "tableau/team.h"

static const team *world;

/* All that a rank must know besides the problem's arrays. A zeroed one means that the program has
 * ended. */
typedef struct order {
    bool has_work, maximize;
    enum { GENERATED, DENSE, SPARSE } storage;
    int64_t m, n, entries;
    double offset;
    gen_spec spec;
    lp_options options; /* without its pointers */
    char device[512], kernels[32];
} order;

static void share(const void *data, int64_t count, size_t size)
{
    world->broadcast((void *)data, (size_t)count * size, 0);
}

static void share_arrays(const lp_problem *p, const order *o)
{
    share(p->cost, p->n, sizeof(double));
    share(p->lower, p->n, sizeof(double));
    share(p->upper, p->n, sizeof(double));
    share(p->row_lower, p->m, sizeof(double));
    share(p->row_upper, p->m, sizeof(double));
    if (o->storage == DENSE)
        share(p->dense, p->m * p->ld, sizeof(double));
    if (o->storage != SPARSE)
        return;
    share(p->start, p->n + 1, sizeof *p->start);
    share(p->index, o->entries, sizeof *p->index);
    share(p->value, o->entries, sizeof *p->value);
}

static bu_status make_room(const order *o, lp_problem *p, bu_error *error)
{
    TRY(lp_create(p, o->m, o->n, error));
    p->maximize = o->maximize;
    p->offset = o->offset;
    if (o->storage != SPARSE)
        return o->storage == DENSE ? lp_make_dense(p, error) : gen_matrix(o->spec, p, error);
    p->start = malloc((size_t)(o->n + 1) * sizeof *p->start);
    p->index = malloc((size_t)(o->entries + 1) * sizeof *p->index);
    p->value = malloc((size_t)(o->entries + 1) * sizeof *p->value);
    return p->start && p->index && p->value ? BU_OK : OUT_OF_MEMORY(error);
}

static const char *watch_signals(void *user, const lp_progress *progress)
{
    (void)user;
    (void)progress;
    return cli_interrupted() ? "interrupted" : NULL;
}

static void serve(void)
{
    cli_catch_interrupts();
    for (;;) {
        order o;
        world->rest();
        share(&o, 1, sizeof o);
        if (!o.has_work)
            return;
        lp_problem p;
        lp_outcome outcome;
        bu_error error = {0};
        o.options.basis.device = o.device;
        o.options.basis.kernels = *o.kernels ? o.kernels : NULL;
        o.options.watch = watch_signals;
        o.options.team = world;
        make_room(&o, &p, &error);
        if (team_settle(world, &error) == BU_OK) {
            share_arrays(&p, &o);
            tableau_solve(&p, &o.options, &outcome, &error);
        }
        lp_destroy(&p);
    }
}

bu_status ranks_solve_tableau(const lp_problem *p, const lp_options *given, lp_outcome *outcome,
                              bu_error *error)
{
    lp_options options = *given;
    options.team = world;
    if (!world)
        return tableau_solve(p, &options, outcome, error);
    const bu_options *basis = &options.basis;
    order o = {true,
               p->maximize,
               p->dense   ? DENSE
               : p->start ? SPARSE
                          : GENERATED,
               p->m,
               p->n,
               p->start ? p->start[p->n] : 0,
               p->offset,
               .options = {{sizeof *basis, .threads = basis->threads,
                            .block_size = basis->block_size, .delay = basis->delay},
                           options.pricing,
                           options.gpu_share,
                           options.pivot_limit,
                           .reinvert = options.reinvert}};
    if (o.storage == GENERATED)
        o.spec = gen_spec_of(p);
    format_into(o.device, sizeof o.device, "%s", basis->device);
    format_into(o.kernels, sizeof o.kernels, "%s", basis->kernels ? basis->kernels : "");
    world->rest();
    share(&o, 1, sizeof o);
    bu_error theirs = {0};
    if (team_settle(world, &theirs) != BU_OK)
        return FAIL(error, theirs.status, "%s", theirs.message);
    share_arrays(p, &o);
    return tableau_solve(p, &options, outcome, error);
}

const team *ranks_team(void)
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
    if (team_join(&world, &error) != BU_OK) {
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
        share(&(order){0}, 1, sizeof(order));
    }
    world->leave();
    return code;
}
