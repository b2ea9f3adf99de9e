/* Rounds of the primal and the dual method, until the model is solved to the tolerance. */
#include "solve/simplex/simplex.h"

/* As multiples of the tolerance. A perturbation must exceed that to break a tie, and the larger it
 * is, the more the next round must mend. So it shrinks, to a half by the third round. */
static const double FIRST_PERTURBATION = 20, LEAST_PERTURBATION = 2, SHRINKAGE = 0.5;

/* Most solves take two. After these, certification magnifies what is left. */
enum { MOST_ROUNDS = 12 };

/* Columns for each row, from which most pivots of the primal method would be flips. */
enum { WIDE = 2 };

/* Phase 1 is short with at most one violated reduced cost in this many. */
enum { SHORT_UP_TO_ONE_IN = 10 };

/* The reduced costs of the wrong sign, by whether a flip to the other bound would mend them. */
typedef struct wrong_signs {
    int64_t boxed, others;
} wrong_signs;

static wrong_signs count_wrong_signs(const simplex *s)
{
    const side *n = &s->nonbasic;
    wrong_signs found = {0};
    for (int64_t j = 0; j < n->count; j++)
        if (dual_violation(n, s->reduced, j) > s->tolerance)
            ++*(n->upper[j] - n->lower[j] < LP_FAR ? &found.boxed : &found.others);
    return found;
}

/* Without it, those costs are shifted to zero. If they are many, the dual method then finds just
 * any feasible vertex, and leaves all the work to the primal one. */
static bool suits_phase_one(const simplex *s, wrong_signs wrong)
{
    return s->form->is_sparse && !s->effort.pivots && !s->task->start.basis &&
           !s->task->start.estimate.indicator && wrong.others > 0 &&
           heuristic_is_on(s->task->heuristics, DUAL_PHASE_ONE);
}

static ending run_method(simplex *s, bool dual, int round)
{
    s->is_dual = dual;
    s->stalled = s->rejected = s->poor_pivots = 0;
    s->round_began = s->run.outcome->iterations;
    s->perturbation =
        s->tolerance * fmax(LEAST_PERTURBATION, FIRST_PERTURBATION / (1 + SHRINKAGE * round));
    reset_weights(s);
    if (dual && round == 0 && suits_phase_one(s, count_wrong_signs(s)) &&
        simplex_uses(s, DUAL_PHASE_ONE) && run_dual_phase_one(s) == STOPPED)
        return STOPPED;
    return dual ? run_dual(s) : run_primal(s);
}

/* A wide problem whose costs can all be suited by flips, or by a short phase 1, is the dual
 * method's: its ratio test makes many flips in a pivot, where the primal method makes one. */
static bool suits_dual(const simplex *s)
{
    const wrong_signs wrong = count_wrong_signs(s);
    return s->lp.n > WIDE * s->lp.m &&
           (!wrong.others ||
            (suits_phase_one(s, wrong) && wrong.others * SHORT_UP_TO_ONE_IN <= s->lp.n));
}

static bool is_primal_feasible(const simplex *s)
{
    for (int64_t i = 0; i < s->lp.m; i++)
        if (primal_violation(&s->basic, i) > s->tolerance)
            return false;
    return true;
}

static bool is_dual_feasible(const simplex *s)
{
    const wrong_signs wrong = count_wrong_signs(s);
    return !wrong.boxed && !wrong.others;
}

/* So far from the origin, violations may be mere rounding, and a round would chase them. */
static bool has_gone_far(const simplex *s)
{
    for (int64_t i = 0; i < s->lp.m; i++)
        if (!(fabs(s->basic.value[i]) < LP_FAR && fabs(s->lp.cost[s->order.basic[i]]) < LP_FAR))
            return true;
    return false;
}

ending simplex_run(simplex *s)
{
    for (int round = 0; round < MOST_ROUNDS; round++) {
        simplex_restore(s);
        const bool feasible = is_primal_feasible(s);
        if ((feasible && is_dual_feasible(s)) || (round > 0 && has_gone_far(s)))
            break;
        const ending end = run_method(s, !feasible || (round == 0 && suits_dual(s)), round);
        if (end != NO_CANDIDATE)
            return end;
    }
    return NO_CANDIDATE;
}
