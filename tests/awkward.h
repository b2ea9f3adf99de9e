/* Seeded small problems on which fixed tolerances give wrong answers. */
#ifndef TESTS_AWKWARD_H
#define TESTS_AWKWARD_H

#include "tests/exact.h"

typedef struct awkward {
    exact_problem *problem;
    const char *family;
    bool in_decimal_units, has_rounded_data;
} awkward;

/* A few awkward rows, mostly shuffled among ordinary ones and tied to them, in units from 1e-12 to
 * 1e20. The answer never rests on less than a hundred roundings of data that doubles do not hold
 * exactly. */
awkward awkward_problem(uint64_t seed);

typedef enum judgement { RIGHT, TOLERATED, GAVE_UP, WRONG, JUDGEMENTS } judgement;

/* An optimum of an infeasible problem must say so, and be as near to feasible as that promises. So
 * must one of a problem that is unbounded by less than the tolerance.
 * `values` may be NULL. */
judgement awkward_judge(awkward posed, exact_answer right, const lp_outcome *ours,
                        const double *values);

#endif
