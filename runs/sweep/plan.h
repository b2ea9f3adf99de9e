/* A sweep's plan: every setting on every problem, so many times. */
#ifndef RUNS_SWEEP_PLAN_H
#define RUNS_SWEEP_PLAN_H

#include "cli/device.h"
#include "results/row.h"
#include "runs/flags.h"
#include "runs/sweep/method.h"
#include "runs/sweep/shard.h"

typedef struct setting {
    const method *method;
    const bu_scheme *scheme; /* NULL if the method has none */
    lp_options options;
    bool is_on_host;    /* whatever device the others take */
    bool is_from_group; /* its scheme was not asked for by name */
    char variant[400];
} setting;

typedef struct plan {
    problem_source *problems;
    setting *settings;
    int64_t problem_count, setting_count;
    int64_t reps;
    bool method_by_problem; /* no --method, and several kinds of problem: each gets its own default
                             */
    bool reps_given;        /* if not, long runs are not repeated */
    double time_limit;      /* 0: the default rule */
    cli_device device;      /* the first one, if there are several */
    cli_device_names devices;
    cli_device host;
    bu_device_cache *device_cache; /* so that no run pays for opening a GPU */
    shard shard;
    arena memory;
} plan;

/* Reads and checks everything, files and memory included. Call plan_free whatever the result. */
bu_status plan_make(plan *p, const cli_arguments *given, const bu_registry *registry,
                    bu_error *error);
void plan_free(plan *p);

/* The schemes that --scheme names, with its groups spelled out; `fallback` if it is absent.
 */
typedef struct scheme_list {
    int count;
    const bu_scheme *schemes[64];
    bool is_named[64]; /* and not just a member of a group */
} scheme_list;
bu_status plan_schemes(const cli_arguments *given, const bu_registry *registry,
                       const char *fallback, scheme_list *list, bu_error *error);

bu_status plan_problems(plan *p, const cli_arguments *given, bu_error *error);

/* Marks the problems that fall to other shards. */
bu_status plan_shard(plan *p, const cli_arguments *given, bu_error *error);

const cli_device *plan_device(const plan *p, const setting *s);
/* The setting as it has run. A scheme that opens its GPU late may have stayed on the host. */
setting plan_as_run(const plan *p, const setting *s, const lp_outcome *outcome);
int64_t plan_threads(const plan *p, const setting *s);

bool plan_includes(const plan *p, const problem_source *problem, const setting *s);

/* The row of a run that has not happened yet. */
result_row plan_row(const plan *p, const problem_source *problem, const setting *s, int64_t rep);

#endif
