/* The solver's heuristics. A fallback would hide the loss of any of them, so each counts its uses,
 * and can be switched off to measure what it gains. */
#ifndef SOLVE_STAGE_HEURISTICS_H
#define SOLVE_STAGE_HEURISTICS_H

#include "base/base.h"

typedef enum heuristic {
    BOUND_FLIPPING,
    PERTURBATION,
    PIVOT_CHECK,
    LP_REFINEMENT,
    CAREFUL_RESTART,
    BIG_M_REPAIR,
    FAR_BOUND_RESET,
    SIFTING_TRIAL,
    WARM_SIFTING,
    SAMPLING,
    TURN_TO_BARRIER,
    SINGLE_PRECISION,
    CORRECTORS,
    CONSTRAINT_REDUCTION,
    BARRIER_PERTURBATION,
    SPARSE_CHOLESKY,
    DUAL_PHASE_ONE,
    SPARSE_ROWS_FIRST,
    HEURISTICS
} heuristic;

extern const char *const heuristic_names[HEURISTICS];

typedef struct heuristics {
    unsigned switched_off; /* a bit for each */
    int64_t uses[HEURISTICS];
} heuristics;

static inline bool heuristic_is_on(const heuristics *all, heuristic which)
{
    return !(all->switched_off >> which & 1);
}

/* Counts a use, unless it is switched off. Ask it last, once all other conditions hold. */
static inline bool use_heuristic(heuristics *all, heuristic which)
{
    all->uses[which] += heuristic_is_on(all, which);
    return heuristic_is_on(all, which);
}

#endif
