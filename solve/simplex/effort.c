/* What the pivots cost, from counts and not from the clock, so that a solve repeats exactly. */
#include "solve/simplex/pricing.h"

/* Seconds on one thread, as measured: for a pivot, for a listed entry of its row or its column, for
 * a place of an unlisted one, and for an entry of the factors in all the solves of a dense pivot.
 */
static const double PIVOT_S = 3e-6, LISTED_S = 4e-8, UNLISTED_S = 6e-9, FACTOR_ENTRY_S = 4e-9;

/* Of each variable, from one question to the next. */
enum { VISITS_A_QUESTION = 10 };

/* A crossover takes about one pivot for so many rows. Its vectors fill up as the simplex's have, so
 * a push costs between the simplex's mean pivot and its latest. */
enum { ROWS_A_PUSH = 20 };

static void count_vector(effort *e, const side *of)
{
    *(of->pivot.count == BU_UNLISTED ? &e->unlisted : &e->listed) +=
        entry_count(of->pivot, of->count);
}

void count_effort(simplex *s)
{
    s->effort.pivots++;
    s->effort.in_columns += entry_count(s->basic.pivot, s->basic.count);
    count_vector(&s->effort, &s->basic);
    count_vector(&s->effort, &s->nonbasic);
}

bool may_pass_over_all(simplex *s)
{
    enum { PLACES_A_VISIT = 8, FEW_PLACES = 4096 };
    const int64_t visits = visits_of(s->effort) + 1;
    if (s->passed_at && PLACES_A_VISIT * (visits - s->passed_at) + FEW_PLACES < s->lp.m + s->lp.n)
        return false;
    s->passed_at = visits;
    return true;
}

static int64_t count_candidates(const simplex *s)
{
    int64_t count = 0;
    for (int64_t i = 0; s->is_dual && i < s->lp.m; i++)
        count += primal_violation(&s->basic, i) > s->tolerance;
    for (int64_t j = 0; !s->is_dual && j < s->lp.n; j++)
        count += dual_violation(&s->nonbasic, s->reduced, j) > s->tolerance;
    return count;
}

/* Each candidate is taken to need one more pivot. A solve also seldom takes fewer than half as many
 * as the short side of A, however few candidates there are at a time. */
static int64_t expected_pivots(const simplex *s)
{
    const int64_t short_side = min64(s->lp.m, s->lp.n);
    return max64(min64(count_candidates(s), short_side), short_side / 2 - s->effort.pivots);
}

void ask_rival(simplex *s)
{
    const effort now = s->effort, then = s->weighed;
    rival *other = s->task->rival;
    if (!other || visits_of(now) - visits_of(then) < VISITS_A_QUESTION * (s->lp.m + s->lp.n) ||
        now.pivots - then.pivots < 50)
        return;
    const double pivots = (double)(now.pivots - then.pivots),
                 dense_pivots = (double)(now.in_columns - then.in_columns) / (double)s->lp.m,
                 seconds = PIVOT_S * pivots + LISTED_S * (double)(now.listed - then.listed) +
                           UNLISTED_S * (double)(now.unlisted - then.unlisted) +
                           FACTOR_ENTRY_S * dense_pivots * s->form->ops->entries_of_solve(s->form);
    s->weighed = now;
    s->spent_s += seconds;
    const double latest = seconds / pivots, push = sqrt(latest * s->spent_s / (double)now.pivots),
                 pushes = (double)min64(s->lp.m, s->lp.n) / ROWS_A_PUSH;
    if (other->takes_over(other, s->spent_s, (double)expected_pivots(s) * latest - pushes * push))
        lp_run_end(&s->run, LP_PIVOT_LIMIT, "another method takes over");
}
