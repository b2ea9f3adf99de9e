/* The choice of the candidate with the largest squared violation over its weight.
 *
 * A sparse pivot changes few scores. Each block of them has a ceiling, which a score raises at
 * once, and which is only brought down when it is the highest. */
#include <float.h>

#include "solve/simplex/pricing.h"

/* Near the root of a typical number of candidates, so that a block and the ceilings take as long.
 */
enum { BLOCK = 64 };
/* If more than one in this many have changed, scoring all in a vector loop is faster. */
enum { LISTED_UP_TO_ONE_IN = 4 };

void create_ranking(simplex *s)
{
    const int64_t blocks = blocks_for(max64(s->lp.m, s->lp.n), BLOCK);
    s->ranking.score = ARENA_NEW(&s->memory, double, blocks *BLOCK);
    s->ranking.ceiling = ARENA_NEW(&s->memory, double, blocks);
}

static inline double score_of(double violation, double weight, double tolerance)
{
    const double score = violation * violation / weight;
    return violation > tolerance ? larger(score, DBL_MIN) : 0;
}

WIDEST_VECTORS static void score(simplex *s, bu_sparse places)
{
    const side own = *own_side(s);
    const double tolerance = s->tolerance, *reduced = s->reduced;
    double *scores = s->ranking.score;
    if (s->is_dual)
        FOR_ENTRIES(i, places, own.count, ,
                    scores[i] = score_of(primal_violation(&own, i), own.weight[i], tolerance));
    else
        FOR_ENTRIES(j, places, own.count, ,
                    scores[j] =
                        score_of(dual_violation(&own, reduced, j), own.weight[j], tolerance));
}

static inline double highest(const double *x, int64_t count)
{
    double found = 0;
#pragma omp simd reduction(max : found) simdlen(16)
    for (int64_t k = 0; k < count; k++)
        found = larger(x[k], found);
    return found;
}

static int64_t place_of(const double *x, double value)
{
    int64_t at = 0;
    while (x[at] < value)
        at++;
    return at;
}

void rescore(simplex *s, const bu_sparse *changed)
{
    ranking *r = &s->ranking;
    r->is_current &=
        changed->count != BU_UNLISTED && changed->count < own_side(s)->count / LISTED_UP_TO_ONE_IN;
    if (!r->is_current)
        return;
    score(s, *changed);
    for (int64_t t = 0; t < changed->count; t++) {
        const uint32_t k = (uint32_t)changed->index[t];
        r->ceiling[k / BLOCK] = larger(r->score[k], r->ceiling[k / BLOCK]);
    }
}

/* Of equal scores the first wins. */
WIDEST_VECTORS static int64_t choose(simplex *s)
{
    ranking *r = &s->ranking;
    const int64_t count = own_side(s)->count, blocks = blocks_for(count, BLOCK);
    if (!r->is_current) {
        score(s, (bu_sparse){.count = BU_UNLISTED});
        for (int64_t k = count; k < blocks * BLOCK; k++)
            r->score[k] = 0;
        for (int64_t b = 0; b < blocks; b++)
            r->ceiling[b] = highest(r->score + b * BLOCK, BLOCK);
        r->is_current = true;
    }
    for (;;) {
        const double best = highest(r->ceiling, blocks);
        if (best == 0)
            return -1;
        const int64_t b = place_of(r->ceiling, best);
        r->ceiling[b] = highest(r->score + b * BLOCK, BLOCK);
        if (r->ceiling[b] == best)
            return b * BLOCK + place_of(r->score + b * BLOCK, best);
    }
}

int64_t choose_candidate(simplex *s)
{
    return choose(s);
}
