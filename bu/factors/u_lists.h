/* U above its diagonal, in lists by row and by column, for the updates that change its entries. */
#ifndef BU_FACTORS_U_LISTS_H
#define BU_FACTORS_U_LISTS_H

#include "bu/factors/lu.h"

typedef struct u_lists {
    lists rows, columns;
} u_lists;

/* These return false if memory runs out. The first follows lu_factorize_l, and the second makes
 * room for as many labels as the work vector has. */
bool u_lists_load(u_lists *u, sparse_lu *lu);
bool u_lists_reserve(u_lists *u, const sparse_lu *lu);
bool u_lists_add(u_lists *u, link_entry entry);

#endif
