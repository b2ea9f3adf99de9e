/* A scheme's own parameters, as users write them: "KEY=VALUE KEY=VALUE". */
#ifndef BU_SCHEMES_PARAMETERS_H
#define BU_SCHEMES_PARAMETERS_H

#include <string.h>

#include "bu/scheme.h"

static inline int parameter_count(const bu_scheme *scheme)
{
    int count = 0;
    while (scheme->parameters && scheme->parameters[count].name)
        count++;
    return count;
}

/* Its place in the scheme's table, or -1. */
static inline int parameter_place(const bu_scheme *scheme, const char *name)
{
    int at = parameter_count(scheme) - 1;
    while (at >= 0 && strcmp(scheme->parameters[at].name, name) != 0)
        at--;
    return at;
}

/* Gives each parameter the value in `text`, which may be NULL, or else its usual one. */
BU_API bu_status bu_read_parameters(const bu_scheme *scheme, const char *text,
                                    double values[BU_MOST_PARAMETERS], bu_error *error);

#endif
