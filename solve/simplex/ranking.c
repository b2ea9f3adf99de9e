/* The choice of the candidate with the largest squared violation over its weight.
 *
 * A sparse pivot changes few scores. Each block of them has a ceiling, which a score raises at
 * once, and which is only brought down when it is the highest. Each block of ceilings has one too.
 */
#include <float.h>

#include "solve/simplex/pricing.h"

/* Near the cube root of a large number of candidates, so that each level takes about as long. */
enum { BLOCK = 64 };
/* If more than one in this many have changed, scoring all in a vector loop is faster. */
enum { LISTED_UP_TO_ONE_IN = 4 };

/* A pivot on a row of B^-1 with this many entries is taken to cost twice the least. From 30 to 300
 * does about as well. The cost grows no more once the row is a tenth full. */
static const double ENTRIES_A_PIVOT = 50, FULL_ROW = 0.1;

void create_ranking(simplex *s)
{
    const int64_t blocks = blocks_for(max64(s->lp.m, s->lp.n), BLOCK),
                  groups = blocks_for(blocks, BLOCK);
    if (s->form->is_sparse && heuristic_is_on(s->task->heuristics, SPARSE_ROWS_FIRST))
        s->ranking.dearest_weight = FULL_ROW * (double)s->lp.m;
    s->ranking.score = ARENA_NEW(&s->memory, double, blocks *BLOCK);
    s->ranking.ceiling[0] = ARENA_NEW(&s->memory, double, groups *BLOCK);
    s->ranking.ceiling[1] = ARENA_NEW(&s->memory, double, groups);
}

void compare_weight(simplex *s, double weight, int64_t entries)
{
    enum { APART = 4, FEW = 30, ONE_IN = 5 };
    ranking *r = &s->ranking;
    if (!s->is_dual || r->dearest_weight == 0)
        return;
    r->misleading += entries == BU_UNLISTED || weight > APART * (double)(entries + 1);
    if (r->misleading > FEW + s->effort.pivots / ONE_IN) {
        r->dearest_weight = 0;
        forget_scores(s);
    } else if (weight > ENTRIES_A_PIVOT) {
        simplex_uses(s, SPARSE_ROWS_FIRST);
    }
}

static inline double score_of(double violation, double weight, double tolerance)
{
    const double score = violation * violation / weight;
    return violation > tolerance ? larger(score, DBL_MIN) : 0;
}

/* A row's weight is the squared length of its row of B^-1. In a hypersparse basis that is about the
 * number of its entries, and so tells what the pivot would cost. */
static inline double with_cost(double weight, double dearest)
{
    return weight * (1 + smaller(weight, dearest) * (1 / ENTRIES_A_PIVOT));
}

WIDEST_VECTORS static void score(simplex *s, bu_sparse places)
{
    const side own = *own_side(s);
    const double tolerance = s->tolerance, *reduced = s->reduced,
                 dearest = s->ranking.dearest_weight;
    double *scores = s->ranking.score;
    if (s->is_dual)
        FOR_ENTRIES(i, places, own.count, ,
                    scores[i] = score_of(primal_violation(&own, i),
                                         with_cost(own.weight[i], dearest), tolerance));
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
        double *low = &r->ceiling[0][k / BLOCK], *high = &r->ceiling[1][k / BLOCK / BLOCK];
        if (r->score[k] > *low) {
            *low = r->score[k];
            *high = larger(*low, *high);
        }
    }
}

/* Of equal scores the first wins. */
WIDEST_VECTORS static int64_t choose(simplex *s)
{
    ranking *r = &s->ranking;
    double *low = r->ceiling[0], *high = r->ceiling[1];
    const int64_t count = own_side(s)->count, blocks = blocks_for(count, BLOCK),
                  groups = blocks_for(blocks, BLOCK);
    if (!r->is_current) {
        score(s, (bu_sparse){.count = BU_UNLISTED});
        for (int64_t k = count; k < blocks * BLOCK; k++)
            r->score[k] = 0;
        for (int64_t b = 0; b < groups * BLOCK; b++)
            low[b] = b < blocks ? highest(r->score + b * BLOCK, BLOCK) : 0;
        for (int64_t g = 0; g < groups; g++)
            high[g] = highest(low + g * BLOCK, BLOCK);
        r->is_current = true;
    }
    for (;;) {
        const double best = highest(high, groups);
        if (best == 0)
            return -1;
        const int64_t g = place_of(high, best), b = g * BLOCK + place_of(low + g * BLOCK, best);
        low[b] = highest(r->score + b * BLOCK, BLOCK);
        if (low[b] == best)
            return b * BLOCK + place_of(r->score + b * BLOCK, best);
        high[g] = highest(low + g * BLOCK, BLOCK);
    }
}

int64_t choose_candidate(simplex *s)
{
    return choose(s);
}
