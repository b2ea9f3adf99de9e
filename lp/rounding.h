/* Which of a problem's numbers mean just what they say, and which stand for a number close by. */
#ifndef LP_ROUNDING_H
#define LP_ROUNDING_H

#include "lp/problem.h"

/* Whole numbers and short binary fractions, such as 0.375, are exact. With a tolerance of zero, all
 * numbers are. */
bool lp_is_rounded(const lp_problem *p, double number);

/* Whether each row of A has a rounded entry. False if memory runs out. */
bool lp_find_rounded_rows(const lp_problem *p, bool *is_rounded);

/* Whether some bounds of rows are rounded, and all of those to single precision. */
bool lp_has_single_row_bounds(const lp_problem *p);

#endif
