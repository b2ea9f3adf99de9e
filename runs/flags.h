/* The flags of bu-bench and its subcommands, other than the options of cli/options.h. */
#ifndef RUNS_FLAGS_H
#define RUNS_FLAGS_H

#include "cli/options.h"

enum {
    FLAG_SCHEME,
    FLAG_M,
    FLAG_N,
    FLAG_FAMILY,
    FLAG_SEED,
    FLAG_PROBLEM,
    FLAG_TRACE,
    FLAG_METHOD,
    FLAG_REPS,
    FLAG_TIME_LIMIT,
    FLAG_PLUGIN,
    FLAG_SHARD,
    FLAG_TAKE,
    FLAG_OUT,
    FLAG_OVERWRITE,
    FLAG_RESUME,
    FLAG_NO_PLOTS,
    FLAG_BASELINE,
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

#endif
