#ifndef BASE_SELECT_H
#define BASE_SELECT_H

#include <stdint.h>

/* The value that would come at `rank`, from 0, in descending order. Overwrites `values`, which hold
 * no NaN. */
double select_largest(double *values, int64_t count, int64_t rank);

#endif
