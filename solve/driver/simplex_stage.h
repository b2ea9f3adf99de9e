/* The simplex as a stage: it scales the problem, opens a form on the start, and has it solved and
 * certified. Every verdict but a limit or "failed" has passed lp/check.h. */
#ifndef SOLVE_DRIVER_SIMPLEX_STAGE_H
#define SOLVE_DRIVER_SIMPLEX_STAGE_H

#include "solve/simplex/form.h"
#include "solve/stage/stage.h"

bu_status run_simplex_stage(const form_ops *ops, solve_task *task, bu_error *error);

#endif
