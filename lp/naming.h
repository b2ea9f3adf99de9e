/* The names of a problem's rows, or of its columns. Only the first so many may have one. */
#ifndef LP_NAMING_H
#define LP_NAMING_H

#include "lp/problem.h"

static inline name_set *lp_names(lp_problem *p, bool of_rows)
{
    return of_rows ? &p->row_names : &p->column_names;
}

/* `length` pointers into the set, with NULL past its last name. NULL if memory runs out. */
const char **lp_list_names(const name_set *names, int64_t length, arena *memory);

/* `stem`, or that with a suffix, so that neither set has it. The stem is cut to leave room. */
short_text lp_unused_name(const char *stem, int64_t number, const name_set *a, const name_set *b);

/* Replaces the names by `count` others, which may point into the present ones. A NULL becomes R1,
 * R2, ... or C1, C2, ... BU_INVALID if two are the same. A failure changes nothing. */
bu_status lp_rename(lp_problem *p, bool of_rows, int64_t count, const char *const *wanted,
                    bu_error *error);

#endif
