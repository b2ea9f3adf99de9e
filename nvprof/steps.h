/* steps.csv: a row for each step of a scheme's update in each repeat of a profile. solves.csv is
 * the same for the steps of its solves. */
#ifndef NVPROF_STEPS_H
#define NVPROF_STEPS_H

#include "nvprof/counters.h"
#include "plots/table.h"
#include "results/stats.h"

/* The first five are means a pivot, so that a step which comes seldom counts in proportion. */
typedef enum step_measure {
    STEP_CALLS,
    STEP_SECONDS,
    STEP_BYTES,
    STEP_FLOPS,
    STEP_SHARE,
    STEP_GB_S,
    STEP_GFLOPS,
    STEP_OF_COPY,
    STEP_OF_GEMM,
    STEP_COUNTERS,
    STEP_CORE_WAIT = STEP_COUNTERS + COUNTERS,
    STEP_MEASURES
} step_measure;

typedef struct step_row {
    char scheme[256], step[64], device[32];
    int64_t m, threads, rep;
    double value[STEP_MEASURES];
} step_row;

typedef struct step_list {
    int64_t count, capacity;
    step_row *rows;
} step_list;

bu_status steps_add(step_list *list, const step_row *row, bu_error *error);
bu_status steps_write(const step_list *list, const char *path, bu_error *error);
bu_status steps_read(step_list *list, const char *path, bu_error *error);

/* Whether two rows are repeats of one step, and whether a row is the first of those. */
bool steps_match(const step_row *a, const step_row *b);
bool steps_is_first(const step_list *list, const step_row *row);
summary steps_summary(const step_list *list, const step_row *like, step_measure which);

/* Medians, a row a step. */
table steps_table(const step_list *list);
/* The same without rates, for which most steps of solves give no counts. */
table solve_steps_table(const step_list *list);
/* A row a setting: the sums of its steps for FTRAN, BTRAN, update and factorisation. */
table parts_table(const step_list *update, const step_list *solves);

#endif
