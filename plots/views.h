/* Tables and figures of a folder's cells. */
#ifndef PLOTS_VIEWS_H
#define PLOTS_VIEWS_H

#include "plots/report.h"
#include "results/cells.h"

/* What tells cells apart. Those after BY_VARIANT are settings inside the `variant` column. */
typedef enum axis {
    BY_PROBLEM,
    BY_M,
    BY_SHAPE,
    BY_SEED,
    BY_METHOD,
    BY_DEVICE,
    BY_THREADS,
    BY_RANKS,
    BY_VARIANT,
    BY_BLOCK_SIZE,
    BY_DELAY,
    BY_GPU_SHARE,
    BY_PIVOTS,
    BY_SKIP,
    AXES
} axis;

typedef struct axis_set {
    bool has[AXES];
    short_text common; /* the words that every variant has: for the caption, and not for labels */
} axis_set;

axis_set varying_axes(const results *r);

/* What a label needs beside problem_label to tell all cells apart. */
axis_set setting_axes(const results *r);

/* The cell's place on a numeric axis; NaN if it has none. */
double axis_value(const result_row *row, axis which);

/* The number that a word KEY=VALUE of its variant has; NaN if there is none. */
double variant_value(const result_row *row, const char *key);

/* The scheme, and the cell's place on each of `shown`. */
cell_key series_label(const result_row *row, axis_set shown);

/* The problem's name, and its size if it is generated. */
cell_key problem_label(const result_row *row);

/* The hardware, the problem if there is only one, and the remark. */
void write_caption(figure *f, const results *r, const char *remark);

/* Sets y, low and high, and may change the kind. */
typedef void point_fn(const cell *c, const void *context, point *p);

typedef struct figure_view {
    axis x;          /* BY_PROBLEM gives each problem a category */
    const char *key; /* with BY_VARIANT: the scheme's parameter that is the axis */
    measure y;       /* its median and range, unless there is a `point` function */
    point_fn *point;
    const void *context;
    bool with_limits;   /* the copy, and the gemm rate's bound on an update */
    bool without_parts; /* a figure of solve_s, or of a pivot's time, otherwise has them below */
    const char *remark; /* for the caption */
} figure_view;

/* Completes a figure that has its name, title and y axis, and adds it to the report. The parts of a
 * pivot are its FTRAN, BTRAN, update and factorisation. */
void report_view(report *out, const results *r, figure f, figure_view v);

/* A warning, if any run was on busy cores. */
void report_busy_cores(report *out, const results *r);

/* report.html for a sweep, with a figure for each axis that varies. `baseline` may be NULL. */
bu_status report_sweep(report *out, const results *r, const char *folder, const char *baseline,
                       bu_error *error);

#endif
