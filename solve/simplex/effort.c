/* What the pivots cost, from counts and not from the clock, so that a solve repeats exactly. */
#include "solve/simplex/pricing.h"

/* Seconds on one thread, as measured: for a pivot, for a listed entry of its row or its column, for
 * a place of an unlisted one, for a listed entry of a solve's result, and for an entry of the
 * factors in a dense solve. */
static const double PIVOT_S = 4e-6, LISTED_S = 4e-8, UNLISTED_S = 6e-9, RESULT_S = 2.5e-8,
                    FACTOR_ENTRY_S = 1e-9;

/* Those hold while the vectors and the factors fit the caches, which is up to about so many rows.
 * From 20,000 to a million rows, a solve has spent 1.2 to 2 times what they give. */
static const double CACHED_ROWS = 1e4, UNCACHED_EXTRA = 0.7;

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
    s->effort.solved = s->form->solved;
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

static effort effort_since(effort now, effort then)
{
    return (effort){
        now.pivots - then.pivots,
        now.listed - then.listed,
        now.unlisted - then.unlisted,
        {now.solved.entries - then.solved.entries, now.solved.dense - then.solved.dense}};
}

static double seconds_of(effort e, form *f)
{
    return PIVOT_S * (double)e.pivots + LISTED_S * (double)e.listed +
           UNLISTED_S * (double)e.unlisted + RESULT_S * (double)e.solved.entries +
           FACTOR_ENTRY_S * (double)e.solved.dense * f->ops->entries_of_solve(f);
}

void ask_rival(simplex *s)
{
    enum { FEWEST_PIVOTS = 50 };
    const effort now = s->effort, lately = effort_since(now, s->weighed);
    rival *other = s->task->rival;
    if (!other || lately.pivots < FEWEST_PIVOTS ||
        visits_of(lately) + lately.solved.entries + lately.solved.dense * s->lp.m <
            VISITS_A_QUESTION * (s->lp.m + s->lp.n))
        return;
    const double pivots = (double)lately.pivots, seconds = seconds_of(lately, s->form);
    s->weighed = now;
    s->spent_s += seconds;
    const double latest = seconds / pivots, push = sqrt(latest * s->spent_s / (double)now.pivots),
                 pushes = (double)min64(s->lp.m, s->lp.n) / ROWS_A_PUSH;
    const double uncached = fmax(0, 1 - CACHED_ROWS / (double)s->lp.m);
    if (other->takes_over(other, s, s->spent_s * (1 + UNCACHED_EXTRA * uncached),
                          (double)expected_pivots(s) * latest - pushes * push))
        lp_run_end(&s->run, LP_PIVOT_LIMIT, "another method takes over");
}
