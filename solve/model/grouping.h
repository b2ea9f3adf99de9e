/* Singleton and duplicate columns.
 *
 * A column with one entry acts on its row as the slack does, and columns that are equal but for
 * their sign act as one. The columns that are left are the core, C. So each variable belongs to one
 * group, which is a column of C or a row, and the constraints [A I] x = 0 become
 *
 *     C (the sums of the columns' groups) + (the sums of the rows' groups) = 0. */
#ifndef SOLVE_MODEL_GROUPING_H
#define SOLVE_MODEL_GROUPING_H

#include "solve/model/model.h"

/* Groups 0 to columns - 1 are the core's columns, and the rows follow. The variables are renumbered
 * as members. Member g leads group g, with a factor of 1, and the others follow the leaders. */
typedef struct grouping {
    int64_t columns, groups, members;
    int32_t *variable, *group; /* by member */
    double *factor;            /* of the member in its group's sum */
} grouping;

/* Marks a failure in `memory`. */
grouping group_variables(const scaled_model *lp, arena *memory);

#endif
