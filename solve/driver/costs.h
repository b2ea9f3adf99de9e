/* What each method is expected to cost on a problem. All of it follows from counts, and nothing
 * from the clock, so that a solve repeats exactly. */
#ifndef SOLVE_DRIVER_COSTS_H
#define SOLVE_DRIVER_COSTS_H

#include "lp/run.h"

double entries_of(const lp_problem *p);

/* Whether a pivot is cheaper on the tableau than in the revised form. */
bool suits_tableau(const lp_problem *p);

/* Whether the barrier method is likely to beat the simplex from the start. */
bool suits_barrier(const lp_problem *p);

/* Whether the optimum may have few basic columns, and a trial of that would be cheap. */
bool suits_sifting(const lp_problem *p);

/* Whether sifting from this basis is cheaper than keeping up a whole tableau. */
bool suits_warm_sifting(const lp_problem *p, const lp_basis_status *basis);

/* Whether a solve from a nearby basis is over before a sleeping thread would help. */
bool is_too_small_for_threads(const lp_problem *p);

/* `is_revised` or else a tableau. */
bool is_too_small_for_gpu(const lp_problem *p, bool is_revised, int64_t threads);

/* Whether a simplex on a sparse problem should give way. All three are seconds. */
bool is_simplex_dearer(double spent, double left, double of_barrier);

/* Gives the revised method a scheme, and for factors the CPU, unless the options name their own. */
void choose_scheme(const lp_problem *p, bu_options *options);

bool names_device(const bu_options *options, const char *name);

static inline bool may_use_cpu(const bu_options *options)
{
    return names_device(options, "auto") || names_device(options, "cpu");
}

#endif
