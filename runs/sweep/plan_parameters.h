/* The axes of a sweep over its schemes' own parameters, from --set. */
#ifndef RUNS_SWEEP_PLAN_PARAMETERS_H
#define RUNS_SWEEP_PLAN_PARAMETERS_H

#include "bu/scheme.h"
#include "cli/options.h"

enum { LONGEST_PARAMETERS = 160 };

typedef struct parameter_axis {
    const char *key;
    int count;
    double *values;
} parameter_axis;

typedef struct parameter_axes {
    int count;
    parameter_axis of[BU_MOST_PARAMETERS];
} parameter_axes;

bu_status parameter_axes_read(const cli_arguments *given, arena *memory, parameter_axes *axes,
                              bu_error *error);

/* The combinations of the axes that the scheme has. It may be NULL, and then has none. */
double parameter_points(const parameter_axes *axes, const bu_scheme *scheme);

/* One of those, as bu_options.parameters takes it: NULL without any. Refuses a value that the
 * scheme does not take. */
bu_status parameter_point(const parameter_axes *axes, const bu_scheme *scheme, int64_t point,
                          arena *memory, const char **text, bu_error *error);

/* Refuses a key that none of the schemes has. */
bu_status parameter_axes_require_heeded(const parameter_axes *axes, const bu_scheme *const *schemes,
                                        int count, bu_error *error);

#endif
