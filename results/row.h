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
    MEASURES
} measure;

/* A residual above this is more than drift: the scheme is wrong, or the basis all but singular. */
#define SUSPECT_RESIDUAL 1e-8

/* A count of -1 is an empty field. */
typedef struct result_row {
    const char *problem, *method, *scheme, *device;
    const char *variant; /* the settings that were asked for, such as "delay=32" */
    const char *reason, *kernels;
    int64_t m, n, seed, threads, ranks, rep;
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

void row_write_header(FILE *file);
void row_write(FILE *file, const result_row *row);

/* Appends a file's rows. Columns are found by name, and those added after the first release may
 * be absent. */
bu_status rows_read(row_list *list, const char *path, bu_error *error);
void rows_free(row_list *list);

const char *measure_name(measure which);

#endif
