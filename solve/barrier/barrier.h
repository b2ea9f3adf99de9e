#ifndef SOLVE_BARRIER_BARRIER_H
#define SOLVE_BARRIER_BARRIER_H

#include "solve/stage/stage.h"

stage_fn run_barrier;

#endif
