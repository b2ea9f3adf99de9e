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
    MEASURES
} measure;

/* A residual above this is more than drift: the scheme is wrong, or the basis all but singular. */
#define SUSPECT_RESIDUAL 1e-8

/* A count of -1 is an empty field. */
typedef struct result_row {
    const char *problem, *method, *scheme, *device;
    const char *variant; /* the settings that were asked for, such as "delay=32" */
    const char *reason, *kernels, *machine;
    const char *error_curve; /* PIVOTS:ERROR, between spaces */
    int64_t m, n, seed, threads, ranks, rep, shard;
    lp_verdict status;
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
enum { FIRST_RELEASE_COLUMNS = 30, ALL_COLUMNS = 39 };
void row_write_header(FILE *file, int column_count);
void row_write(FILE *file, const result_row *row, int column_count);

/* Takes setup_s out of the solve_s of each run that a limit stopped. It is paid once, so over a few
 * pivots it would decide a ratio. */
void rows_leave_out_setup(row_list *list);

bool row_was_on_busy_cores(const result_row *row);
int64_t rows_on_busy_cores(const row_list *list);

/* Appends a file's rows. Columns are found by name, and those added after the first release may
 * be absent. */
bu_status rows_read(row_list *list, const char *path, bu_error *error);
void rows_free(row_list *list);

const char *measure_name(measure which);

#endif
