/* record-highs */
#include "cli/cli.h"
#include "interfaces/highs_c_api.h"
#include "lp/mps.h"
#include "peers/record-highs/calls.h"

enum { OUTPUT, PIVOTS, TIME_LIMIT, PRIMAL, FLAGS };

static const cli_flag flags[FLAGS] = {
    [OUTPUT] = {.name = "--output", .value = "FILE", .help = "the trace to write", .letter = 'o'},
    [PIVOTS] = {.name = "--pivots", .value = "N", .help = "stop after so many pivots"},
    [TIME_LIMIT] = {.name = "--time-limit", .value = "SECONDS", .help = "stop after so long"},
    [PRIMAL] = {.name = "--primal", .help = "use the primal simplex, and not the dual"},
};

static const cli_command command = {
    .name = "record-highs",
    .purpose = "record a trace of HiGHS's simplex",
    .usage = "[FLAG]... MODEL.mps -o FILE",
    .about =
        "HiGHS solves the model on one thread and without presolve. The trace has its calls on "
        "the basis, with the matrix as HiGHS has scaled it.",
    .examples = "record-highs --pivots 60000 ken-18.mps.gz -o ken-18.trace",
    .flags = flags,
    .flag_count = FLAGS,
    .operands = 1,
    .operand_names = "an MPS file",
};

static bu_status set_options(void *highs, const cli_arguments *given, bu_error *error)
{
    enum { DUAL_SIMPLEX = 1, PRIMAL_SIMPLEX = 4 };
    int64_t pivots = INT32_MAX;
    double seconds = Highs_getInfinity(highs);
    TRY(cli_integer(given, PIVOTS, (cli_range){1, INT32_MAX}, &pivots, error));
    TRY(cli_positive(given, TIME_LIMIT, &seconds, error));
    if (!cli_value(given, OUTPUT))
        return FAIL(error, BU_INVALID, "-o FILE is missing");
    Highs_setBoolOptionValue(highs, "output_flag", 0);
    Highs_setStringOptionValue(highs, "presolve", "off");
    Highs_setStringOptionValue(highs, "solver", "simplex");
    Highs_setIntOptionValue(highs, "simplex_strategy",
                            cli_value(given, PRIMAL) ? PRIMAL_SIMPLEX : DUAL_SIMPLEX);
    Highs_setIntOptionValue(highs, "threads", 1);
    Highs_setIntOptionValue(highs, "simplex_iteration_limit", (HighsInt)pivots);
    Highs_setDoubleOptionValue(highs, "time_limit", seconds);
    return BU_OK;
}

static bu_status pass_model(void *highs, lp_problem *p, bu_error *error)
{
    const int64_t room = p->start ? p->start[p->n] : p->m * p->n;
    if (room > INT32_MAX)
        return FAIL(error, BU_INVALID, "the model has %ld entries, which is too many for HiGHS",
                    (long)room);
    HighsInt *start = ARENA_NEW(&p->memory, HighsInt, p->n + 1),
             *index = ARENA_NEW(&p->memory, HighsInt, room + 1);
    int64_t *rows = ARENA_NEW(&p->memory, int64_t, p->m + 1);
    double *value = ARENA_NEW(&p->memory, double, room + p->m + 1);
    if (p->memory.failed)
        return OUT_OF_MEMORY(error);
    for (int64_t j = 0; j < p->n; j++) {
        const int64_t count = lp_column(p, j, rows, value + start[j]);
        for (int64_t t = 0; t < count; t++)
            index[start[j] + t] = (HighsInt)rows[t];
        start[j + 1] = start[j] + (HighsInt)count;
    }
    return Highs_passLp(highs, (HighsInt)p->n, (HighsInt)p->m, start[p->n],
                        kHighsMatrixFormatColwise,
                        p->maximize ? kHighsObjSenseMaximize : kHighsObjSenseMinimize, p->offset,
                        p->cost, p->lower, p->upper, p->row_lower, p->row_upper, start, index,
                        value) == kHighsStatusError
               ? FAIL(error, BU_INVALID, "HiGHS refuses the model")
               : BU_OK;
}

static void report(void *highs)
{
    const HighsInt status = Highs_getModelStatus(highs);
    HighsInt pivots = 0;
    Highs_getIntInfoValue(highs, "simplex_iteration_count", &pivots);
    printf("%s after %ld iterations",
           status == kHighsModelStatusOptimal          ? "optimal"
           : status == kHighsModelStatusInfeasible     ? "infeasible"
           : status == kHighsModelStatusUnbounded      ? "unbounded"
           : status == kHighsModelStatusIterationLimit ? "pivot-limit"
           : status == kHighsModelStatusTimeLimit      ? "time-limit"
                                                       : "failed",
           (long)pivots);
    if (status == kHighsModelStatusOptimal)
        printf(", objective %.12g", Highs_getObjectiveValue(highs));
    putchar('\n');
}

static bu_status record(void *highs, const cli_arguments *given, lp_problem *p, bu_error *error)
{
    TRY(set_options(highs, given, error));
    TRY(mps_read(cli_value(given, CLI_OPERAND), &(mps_options){.warn = cli_warn}, p, error));
    TRY(pass_model(highs, p, error));
    TRY(calls_begin(cli_value(given, OUTPUT), p->m, p->n, error));
    return Highs_run(highs) == kHighsStatusError ? FAIL(error, BU_UNSUPPORTED, "HiGHS has failed")
                                                 : BU_OK;
}

static bu_status run(const cli_arguments *given, bu_error *error)
{
    void *highs = Highs_create();
    lp_problem p = {0};
    const bu_status status = calls_end(record(highs, given, &p, error), error);
    if (status == BU_OK)
        report(highs);
    lp_destroy(&p);
    Highs_destroy(highs);
    return status;
}

int main(int argc, char **argv)
{
    return cli_main(&command, argc, argv, run);
}
