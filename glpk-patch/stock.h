/* SPDX-License-Identifier: GPL-3.0-or-later
 * GLPK's own three updates as schemes. No registry lists them, since libbu does not link GLPK. */
#ifndef GLPK_PATCH_STOCK_H
#define GLPK_PATCH_STOCK_H

#include <stdbool.h>

#include "bu/scheme.h"

struct glp_prob;

/* NULL past the last. */
const bu_scheme *stock_at(int i);
bool is_stock(const bu_scheme *scheme);

/* The one that these options name, and the first if they name no scheme; or NULL. */
const bu_scheme *stock_of(const bu_options *options);

/* Has GLPK's simplex use it. */
void stock_choose(struct glp_prob *lp, const bu_scheme *chosen);

#endif
