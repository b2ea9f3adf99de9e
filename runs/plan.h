/* A sweep's plan: every setting on every problem, so many times. */
#ifndef RUNS_PLAN_H
#define RUNS_PLAN_H

#include "cli/device.h"
#include "results/row.h"
#include "runs/method.h"
#include "runs/shard.h"

enum {
    FLAG_SCHEME,
    FLAG_M,
    FLAG_N,
    FLAG_FAMILY,
    FLAG_SEED,
    FLAG_PROBLEM,
    FLAG_METHOD,
    FLAG_PRICING,
    FLAG_DEVICE,
    FLAG_THREADS,
    FLAG_KERNELS,
    FLAG_BLOCK_SIZE,
    FLAG_DELAY,
    FLAG_GPU_SHARE,
    FLAG_REINVERT,
    FLAG_REPS,
    FLAG_PIVOTS,
    FLAG_TIME_LIMIT,
    FLAG_PLUGIN,
    FLAG_SHARD,
    FLAG_TAKE,
    FLAG_OUT,
    FLAG_OVERWRITE,
    FLAG_RESUME,
    FLAG_NO_PLOTS,
    FLAG_LIST,
    /* Of subcommands only: */
    FLAG_STEP,
    FLAG_ARCH,
    FLAG_NO_COUNTERS,
    FLAG_FULL,
    FLAG_ONLY,
    FLAG_NETLIB,
    FLAG_EXPERIMENTS,
    FLAG_METRIC,
    FLAG_THRESHOLD,
    FLAG_FAIL,
    BENCH_FLAGS
};

extern const cli_flag bench_flags[BENCH_FLAGS];
extern const cli_command sweep_command;

#define FLAG_BIT(flag) ((uint64_t)1 << (flag))

typedef struct setting {
    const method *method;
    const bu_scheme *scheme; /* NULL if the method has none */
    lp_options options;
    char variant[160];
} setting;

typedef struct plan {
    problem_source *problems;
    setting *settings;
    int64_t problem_count, setting_count;
    int64_t reps;
    bool method_by_problem; /* no --method, and both kinds of problem: each gets its own default */
    bool reps_given;        /* if not, long runs are not repeated */
    double time_limit;      /* 0: the default rule */
    cli_device device;      /* the first one, if there are several */
    const char *device_label;
    shard shard;
    arena memory;
} plan;

/* Reads and checks everything, files and memory included. Call plan_free whatever the result. */
bu_status plan_make(plan *p, const cli_arguments *given, const bu_registry *registry,
                    bu_error *error);
void plan_free(plan *p);

/* The schemes that --scheme names, with "paper" and "all" spelled out; `fallback` if it is absent.
 */
typedef struct scheme_list {
    int count;
    const bu_scheme *schemes[64];
} scheme_list;
bu_status plan_schemes(const cli_arguments *given, const bu_registry *registry,
                       const char *fallback, scheme_list *list, bu_error *error);

bu_status plan_problems(plan *p, const cli_arguments *given, bu_error *error);

/* Marks the problems that fall to other shards. */
bu_status plan_shard(plan *p, const cli_arguments *given, bu_error *error);

int64_t plan_threads(const plan *p, const setting *s);

bool plan_includes(const plan *p, const problem_source *problem, const setting *s);

/* The row of a run that has not happened yet. */
result_row plan_row(const plan *p, const problem_source *problem, const setting *s, int64_t rep);

#endif
