/* Presolves a sparse problem, solves what is left by the step's inner plan, and leaves that basis
 * as the start for a simplex. It leaves nothing if presolve has gained little. */
#ifndef SOLVE_DRIVER_PRESOLVE_STAGE_H
#define SOLVE_DRIVER_PRESOLVE_STAGE_H

#include "solve/stage/stage.h"

stage_fn run_presolve;

#endif
