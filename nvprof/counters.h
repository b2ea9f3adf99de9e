/* The paper's four metrics (its Tables 6 and 7), from ncu or from nvprof. */
#ifndef NVPROF_COUNTERS_H
#define NVPROF_COUNTERS_H

#include "bu/device/real.h"

typedef enum counter {
    OCCUPANCY,
    ACTIVITY,
    INSTRUCTIONS_A_WARP,
    FLOP_EFFICIENCY,
    COUNTERS
} counter;

typedef enum profiler { NCU, NVPROF } profiler;

/* Means over the launches. All but the instructions are per cent, and NaN is "not measured". */
typedef struct counters {
    double value[COUNTERS];
} counters;

extern const char *const counter_columns[COUNTERS];

typedef struct counter_request {
    const char *const *command; /* a program that runs the step; ends in NULL */
    const char *step;
    const char *log; /* keeps the profiler's output */
    int architecture;
    bu_precision precision; /* whose peak rate the FLOPs are held against */
} counter_request;

/* BU_UNSUPPORTED says what to do about a missing profiler or forbidden counters. */
bu_status measure_counters(counter_request request, counters *found, bu_error *error);
bu_status read_counters(profiler from, const char *log, counters *found, bu_error *error);

#endif
