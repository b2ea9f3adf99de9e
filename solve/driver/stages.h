/* The table of stages. Private to the driver. */
#ifndef SOLVE_DRIVER_STAGES_H
#define SOLVE_DRIVER_STAGES_H

#include "solve/driver/driver.h"

typedef enum stage_name {
    STAGE_REVISED,
    STAGE_TABLEAU,
    STAGE_SIMPLEX, /* in whichever form suits the problem that it gets */
    STAGE_SIFTING_FROM_SLACKS,
    STAGE_LAST_OPTIMUM,
    STAGE_SAMPLING,
    STAGE_BARRIER,
    STAGE_SIFTING,
    STAGE_PRESOLVE,
    STAGES
} stage_name;

extern const stage stages[STAGES];

/* The method to which a stage belongs. */
solve_method method_of(const stage *of);

#endif
