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
 * as members: first those that follow a leader, and then the leaders, in the order of their groups
 * and with a factor of 1.
 *
 * A row's leader is its slack. But where most rows are equations, no row has a leader. The slacks
 * of the equations are then constants and no members, and the other slacks are followers. */
typedef struct grouping {
    int64_t columns, groups;
    int64_t followers, leaders, members;
    int32_t *variable; /* by member */
    int32_t *leader;   /* the same, by group */
    int32_t *group;    /* by follower */
    double *factor;    /* of a follower in its group's sum */
} grouping;

/* Marks a failure in `memory`. */
grouping group_variables(const scaled_model *lp, arena *memory);

static inline int64_t group_of(const grouping *g, int64_t member)
{
    return member < g->followers ? g->group[member] : member - g->followers;
}

static inline double factor_in_group(const grouping *g, int64_t member)
{
    return member < g->followers ? g->factor[member] : 1;
}

/* The value of row i's slack if that is no member, and otherwise 0. */
double constant_of_row(const grouping *g, const scaled_model *lp, int64_t i);

/* An array with so many places can go by member, and from place `followers` on by group. */
static inline int64_t places_of_grouping(const grouping *g)
{
    return g->followers + g->groups;
}

/* These turn such an array from the members' values into the groups' sums, and from the groups'
 * prices into each member's share. */
void sum_by_group(const grouping *g, double *values);
void spread_to_members(const grouping *g, double *prices);

#endif
