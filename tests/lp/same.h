/* Whether a problem has come back from a file as it was. */
#ifndef TESTS_LP_SAME_H
#define TESTS_LP_SAME_H

#include <string.h>

#include "lp/edit.h"
#include "lp/entries.h"

static inline bool has_names_of(const name_set *given, const name_set *back)
{
    for (int64_t k = 0; k < given->count; k++)
        if (strcmp(names_at(given, k), names_at(back, k)) != 0)
            return false;
    return true;
}

static inline bool has_entries_of(const lp_problem *p, const lp_problem *back, int64_t j)
{
    for (int64_t i = 0; p->dense && i < p->m; i++)
        if (lp_entry(back, i, j) != p->dense[i * p->ld + j])
            return false;
    for (int64_t t = p->dense ? 0 : p->start[j]; !p->dense && t < p->start[j + 1]; t++)
        if (lp_entry(back, p->index[t], j) != p->value[t])
            return false;
    return true;
}

/* What differs, or NULL. */
static inline const char *difference(const lp_problem *p, const lp_problem *back)
{
    if (p->m != back->m || p->n != back->n || lp_count_entries(p) != lp_count_entries(back))
        return "the shape";
    if (p->maximize != back->maximize || p->offset != back->offset)
        return "the objective";
    for (int64_t i = 0; i < p->m; i++)
        if (p->row_lower[i] != back->row_lower[i] || p->row_upper[i] != back->row_upper[i])
            return "a row's bound";
    for (int64_t j = 0; j < p->n; j++)
        if (p->cost[j] != back->cost[j] || p->lower[j] != back->lower[j] ||
            p->upper[j] != back->upper[j] || !has_entries_of(p, back, j))
            return "a column";
    return has_names_of(&p->row_names, &back->row_names) &&
                   has_names_of(&p->column_names, &back->column_names)
               ? NULL
               : "a name";
}

#endif
