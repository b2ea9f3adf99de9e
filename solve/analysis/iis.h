/* An irreducible infeasible set: bounds of rows and columns that cannot all hold, though they can
 * once any one of them is left out. */
#ifndef SOLVE_ANALYSIS_IIS_H
#define SOLVE_ANALYSIS_IIS_H

#include "solve/driver/driver.h"

enum { IIS_LOWER = 1, IIS_UPPER = 2 };

typedef struct lp_iis {
    int8_t *sides; /* n + m: which bounds of each column, and then of each row, are in the set */
    /* The set is always proved infeasible. This says why it may be larger than it need be, and is
     * empty if it is irreducible. */
    char doubt[sizeof(((bu_error *)0)->message)];
} lp_iis;

/* The request has found its problem infeasible, and its answer has the Farkas ray. Its limits hold
 * anew, for all the solves of the search together. `memory` owns the sides. */
bu_status find_iis(const solve_request *solved, lp_iis *iis, arena *memory, bu_error *error);

#endif
