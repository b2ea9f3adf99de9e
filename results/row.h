/* One row of results.csv: one run. docs/results.md defines the columns, which are only ever added.
 */
#ifndef RESULTS_ROW_H
#define RESULTS_ROW_H

#include <stdio.h>

#include "base/names.h"
#include "lp/run.h"

/* The measured columns. NaN is an empty field. */
typedef enum measure {
    ITERATIONS,
    OBJECTIVE,
    RESIDUAL,
    UPDATE_S,
    FTRAN_S,
    BTRAN_S,
    SOLVE_S,
    COPY_S,
    SCHEME_BYTES,
    BLOCK_SIZE,
    DELAY,
    GPU_SHARE,
    SETUP_S,
    REINVERSIONS,
    REINVERT_S,
    GEMM_GFLOPS,
    CORE_WAIT,
    DENSITY,
    BACKWARD_ERROR,
    LAUNCHES,
    WAITS,
    WALL_S,
    FACTORISE_S,
    RESULT_DENSITY,
    FACTOR_ENTRIES,
    FILL,
    NUCLEUS,
    FOR_COST,
    FOR_PIVOT_ERROR,
    FOR_SMALL_PIVOT,
    FOR_DRIFT,
    FOR_LIMIT,
    FOR_SWITCH,
    FOR_OTHER,
    TRANSFER_BYTES,
    PRIMAL_INFEASIBILITY,
    DUAL_INFEASIBILITY,
    PIVOT_S, /* no column: the mean time of a pivot, which rows_read derives */
    MEASURES
} measure;

/* A count of -1 is an empty field. */
typedef struct result_row {
    const char *problem, *method, *scheme, *device;
    const char *variant; /* the settings that were asked for, such as "delay=32" */
    const char *reason, *kernels, *machine;
    const char *precision; /* empty in the results of an earlier release, which are all double */
    const char *error_curve, *entries_curve, *cost_curve; /* PIVOTS:VALUE, between spaces */
    const char *counters;                                 /* NAME=VALUE, between spaces */
    int64_t m, n, seed, threads, ranks, rep, shard;
    lp_verdict status;
    bool was_disturbed; /* no column: row_was_on_busy_cores, as the row was read */
    double value[MEASURES];
} result_row;

typedef struct row_list {
    int64_t count, capacity;
    result_row *rows;
    name_set texts; /* each distinct text once ... */
    char **copies;  /* ... at an address that stays */
    int64_t copy_capacity;
    bool cut_short; /* the file ended inside a row, which is left out */
} row_list;

/* These write the first so many columns: ALL_COLUMNS, or as many as an earlier release had. */
enum { FIRST_RELEASE_COLUMNS = 30, ALL_COLUMNS = 58 };
void row_write_header(FILE *file, int column_count);
void row_write(FILE *file, const result_row *row, int column_count);

/* Takes setup_s out of the solve_s of each run that a limit stopped. It is paid once, so over a few
 * pivots it would decide a ratio. */
void rows_leave_out_setup(row_list *list);

/* A residual above the first is more than drift: the scheme is wrong, or the basis all but
 * singular. A replay with a backward error above the second has not done the work. Both follow the
 * precision. */
double row_residual_limit(const result_row *row);
double row_backward_error_limit(const result_row *row);

/* A large residual is no fault of a scheme whose backward error is known to be small. */
bool row_has_suspect_residual(const result_row *row);
/* Whether its backward error is too large, whatever status an earlier release gave it. */
bool row_is_inaccurate(const result_row *row);

/* Whether `name` is the row's scheme, alone or with some words of its setting: "eta period=50". */
bool row_is_named(const result_row *row, const char *name);

bool row_was_on_busy_cores(const result_row *row);
int64_t rows_on_busy_cores(const row_list *list);

/* Appends a file's rows. Columns are found by name, and those added after the first release may
 * be absent. */
bu_status rows_read(row_list *list, const char *path, bu_error *error);
void rows_free(row_list *list);

const char *measure_name(measure which);

#endif
