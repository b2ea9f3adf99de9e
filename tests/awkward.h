/* Seeded small problems on which fixed tolerances give wrong answers. */
#ifndef TESTS_AWKWARD_H
#define TESTS_AWKWARD_H

#include "tests/exact.h"

typedef struct awkward {
    exact_problem *problem;
    const char *family;
    bool in_decimal_units;
} awkward;

/* A few awkward rows, mostly shuffled among ordinary ones and tied to them, in units from 1e-12 to
 * 1e20. The answer never rests on less than a hundred roundings of data that doubles do not hold
 * exactly. */
awkward awkward_problem(uint64_t seed);

#endif
