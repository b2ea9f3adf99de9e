/* Seeded problems whose answer hangs on less than a rounding, each with that answer. */
#ifndef TESTS_ILL_POSED_H
#define TESTS_ILL_POSED_H

#include "lp/run.h"

typedef struct ill_posed {
    lp_problem problem; /* dense, and a minimisation */
    const char *family;
    bool is_exact; /* its data are whole numbers. Otherwise the answer is that before their rounding
                    */
    lp_verdict verdict;
    double objective, accuracy; /* the second as an amount */
} ill_posed;

ill_posed ill_posed_problem(uint64_t seed);

bool is_answer_of(const ill_posed *posed, const lp_outcome *outcome);

typedef enum surroundings {
    ALONE,
    IN_DENSE,
    IN_TALL,
    IN_WIDE,
    IN_SPARSE,
    SURROUNDINGS
} surroundings;

/* Shuffles its rows and columns among those of an ordinary problem with whole or with rounded
 * numbers. */
void hide(ill_posed *posed, surroundings among, uint64_t seed);

#endif
