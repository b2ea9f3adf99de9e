/* SPDX-License-Identifier: GPL-3.0-or-later
 * Puts a libbu scheme behind the patched GLPK. */
#ifndef GLPK_PATCH_ADAPTER_H
#define GLPK_PATCH_ADAPTER_H

#include "lp/run.h"

typedef struct glpk_binding {
    /* Supplies the options and limits. Each basis adds its statistics to the outcome when GLPK
     * deletes it. Once the run has a verdict, GLPK stops. With a stock scheme or none, it keeps its
     * LU. */
    lp_run run;
    bu_error error; /* a failure that GLPK cannot recover from: of memory or of the device */
    void (*on_failure)(const bu_error *error); /* may be NULL */
    int64_t first_loads;  /* loads that a new basis or new columns called for: no reinversions */
    int64_t bases;        /* so far; GLPK starts another whenever m changes */
    struct bu_seam *seam; /* the latest that GLPK has not deleted; and the same for its own LU */
    struct bu_listener *listener;
    char obstacle[200]; /* why GLPK could not go on from the last inversion; or empty */
} glpk_binding;

/* Every GLPK problem that this thread factorises from now on uses the binding; NULL ends that.
 * The binding must outlive those problems. */
void glpk_bind(glpk_binding *binding);

/* Solves as glpsol --nopresol does, so that the basis has the problem's own order.  */
bu_status glpk_solve(const lp_problem *problem, const lp_options *options, lp_outcome *outcome,
                     bu_error *error);

#endif
