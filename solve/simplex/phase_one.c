/* The dual method's phase 1 (Fourer 1994). It solves the problem with every finite bound moved to 0
 * and every infinite one to about 1. Its optimal basis has the least sum of dual infeasibilities.
 */
#include <math.h>

#include "solve/simplex/simplex.h"

/* So that a free variable becomes basic early, where it then stays. */
static const double FREE_RANGE = 1000;

static void box_in(side *of)
{
    for (int64_t k = 0; k < of->count; k++) {
        const bool is_open[] = {!(of->lower[k] > -LP_FAR), !(of->upper[k] < LP_FAR)};
        const double range = is_open[0] && is_open[1] ? FREE_RANGE : 1;
        of->lower[k] = is_open[0] ? -range : 0;
        of->upper[k] = is_open[1] ? range : 0;
        of->value[k] = is_open[0] ? of->upper[k] : of->lower[k];
    }
}

ending run_dual_phase_one(simplex *s)
{
    side *n = &s->nonbasic;
    box_in(&s->basic);
    box_in(n);
    simplex_recompute(s);
    s->is_in_phase_one = true;
    const ending end = run_dual(s);
    s->is_in_phase_one = false;
    for (int64_t j = 0; j < n->count; j++) {
        const double lower = s->lp.lower[n->variable[j]], upper = s->lp.upper[n->variable[j]];
        n->value[j] = lp_resting_value(lp_nearer_to_zero(lower, upper), lower, upper);
    }
    simplex_restore(s);
    return end;
}
