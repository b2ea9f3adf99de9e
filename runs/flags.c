#include "runs/flags.h"

#include "gen/gen.h"

#include "cli/device.h"

const cli_flag bench_flags[BENCH_FLAGS] = {
    [FLAG_SCHEME] =
        {.name = "--scheme",
         .value = "A,B",
         .help = "schemes, or the groups paper (the six of Shah et al.), inverses, "
                 "factors and all (default ele-pro; adaptive for a sparse family; all for check)"},
    [FLAG_M] = {.name = "--m",
                .value = "LIST",
                .help =
                    "rows of the generated problems, as 500,800 or FIRST:LAST[:STEP] (step 500)"},
    [FLAG_N] = {.name = "--n",
                .value = "LIST",
                .help = "the columns of a dense family (default: as many as rows)"},
    [FLAG_FAMILY] = {.name = "--family", .value = "A,B", .help = GEN_FAMILY_HELP},
    [FLAG_SEED] = {.name = "--seed", .value = "LIST", .help = "picks the problems (default 1)"},
    [FLAG_PROBLEM] = {.name = "--problem",
                      .value = "FILE",
                      .help = "an MPS or LP file, gzipped or not, or a folder of them; repeatable"},
    [FLAG_TRACE] = {.name = "--trace",
                    .value = "FILE",
                    .help = "a trace from --record to replay, or a folder of them; repeatable"},
    [FLAG_METHOD] = {.name = "--method",
                     .value = "A,B",
                     .help = "minimal (default for dense families), glpk (default for files), "
                             "revised (default for sparse families), tableau, or replay (for "
                             "traces; a problem is recorded first)"},
    [FLAG_REPS] = {.name = "--reps",
                   .value = "N",
                   .help = "repeats of each cell (default 3, but 1 where a run takes over 30 s)"},
    [FLAG_TIME_LIMIT] =
        {.name = "--time-limit",
         .value = "S",
         .help =
             "stop each run after S seconds, or inf. By default a scheme whose update costs many "
             "matrix copies stops after about 10 s, and any other after 10 minutes or more"},
    [FLAG_PLUGIN] = CLI_PLUGIN_FLAG,
    [FLAG_SHARD] = {.name = "--shard",
                    .value = "K/N",
                    .help = "run the K-th of N shares, from 1, into a folder of its own; bu-bench "
                            "merge joins them"},
    [FLAG_TAKE] = {.name = "--take",
                   .value = "LIST",
                   .help = "with --shard: the problems of this share, by their places in the sweep "
                           "(default: an even share)"},
    [FLAG_OUT] = {.name = "--out",
                  .value = "DIR",
                  .help = "the folder for the results (default: a new one under bu-results/)"},
    [FLAG_OVERWRITE] = {.name = "--overwrite",
                        .value = NULL,
                        .help = "replace the results that --out already holds"},
    [FLAG_RESUME] = {.name = "--resume",
                     .value = NULL,
                     .help = "finish the interrupted run in --out, which must have the same flags"},
    [FLAG_NO_PLOTS] = {.name = "--no-plots",
                       .value = NULL,
                       .help = "write no figures and no report"},
    [FLAG_BASELINE] =
        {.name = "--baseline",
         .value = "NAME",
         .help = "also give a table of each scheme's time over this one's, as text, CSV and LaTeX"},
    [FLAG_LIST] =
        {.name = "--list",
         .value = NULL,
         .help = "list the schemes and their parameters, and the methods, families and devices"},
    [FLAG_STEP] = {.name = "--step", .value = "NAME", .help = "only this step"},
    [FLAG_ARCH] = {.name = "--arch",
                   .value = "sm_NN",
                   .help =
                       "the GPU architecture for registers and theoretical occupancy (default: the "
                       "GPU's, or the oldest built)"},
    [FLAG_NO_COUNTERS] = {.name = "--no-counters",
                          .value = NULL,
                          .help =
                              "only time the steps: no ncu or nvprof, and no table of GPU kernels"},
    [FLAG_FULL] = {.name = "--full",
                   .value = NULL,
                   .help =
                       "the papers' protocol: five whole solves each. Prints an estimate first"},
    [FLAG_ONLY] = {.name = "--only",
                   .value = "A,B",
                   .help = "only these items, such as fig9 or shah; see --list"},
    [FLAG_NETLIB] = {.name = "--netlib",
                     .value = "DIR",
                     .help = "the folder of the Netlib files (default: $BU_NETLIB_DIR, or the one "
                             "that ./quickstart netlib has filled)"},
    [FLAG_EXPERIMENTS] = {.name = "--experiments",
                          .value = "FILE",
                          .help = "your own copy of the experiment definitions"},
    [FLAG_METRIC] =
        {.name = "--metric",
         .value = "A,B",
         .help =
             "of update_s, ftran_s, btran_s, factorise_s and solve_s (default update_s,solve_s)"},
    [FLAG_THRESHOLD] = {.name = "--threshold",
                        .value = "PERCENT",
                        .help = "a regression is surely slower by more than this (default 10)"},
    [FLAG_FAIL] = {.name = "--fail-on-regression",
                   .value = NULL,
                   .help = "exit with 1 if there is one"},
};

const cli_command sweep_command = {
    .name = "bu-bench",
    .purpose = "time basis-update schemes of the simplex method",
    .usage = "--m LIST | --problem FILE | --trace FILE [FLAG]...",
    .about = "Solves each problem with each scheme, prints a table, and writes results.csv, "
             "machine.txt, figures and "
             "report.html. Every flag that takes a list is an axis of the sweep.\n\n"
             "Subcommands, each with its own --help:\n"
             "paper: regenerate the papers' tables and figures, with verdicts\n"
             "plot DIR: redraw a folder's figures from its CSV\n"
             "compare A B: ratios between two folders of results\n"
             "merge DIR...: join the shards of a run\n"
             "profile: time, bandwidth and GPU metrics of each step\n"
             "trace FILE...: describe recorded solves\n"
             "check: test the schemes on a device",
    .examples =
        "bu-bench --scheme ele-pro --m 500:6000\n"
        "bu-bench --scheme paper --m 1000,2000 --pivots 100 --out six\n"
        "bu-bench --scheme delayed --delay 8,32,128 --m 4000 --pivots 512\n"
        "bu-bench --scheme ele-pro,active,stock --problem 25fv47.mps.gz\n"
        "bu-bench --scheme forrest-tomlin,adaptive,stock --trace qap12.trace\n"
        "bu-bench --scheme permuted --set period=50,500 --trace traces --baseline permuted\n"
        "bu-bench --method revised,tableau --family planted --m 1000",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .omitted = ~(FLAG_BIT(FLAG_STEP) - 1),
    .options = FOR_SWEEP,
    .sweeps = true,
};
