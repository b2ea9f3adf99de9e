/* Interior-point steps, until they have all but told the basic variables from the others. */
#ifndef SOLVE_BARRIER_INTERIOR_H
#define SOLVE_BARRIER_INTERIOR_H

#include "solve/model/model.h"
#include "solve/stage/stage.h"

/* Counts its steps in the outcome, ends the run at a limit, and leaves the task its next start. */
bu_status run_interior(const scaled_model *lp, bu_device *cpu, solve_task *task, bu_error *error);

#endif
