/* Pricing, for both methods: the dual one is the primal one on the transposed tableau.
 *
 * A candidate's weight is the squared length of its edge, counting only the reference variables.
 * A pivot takes r times the chosen edge from each other one, where r is the ratio of their entries
 * in the pivot's row (or column), so that
 *
 *     w <- w - 2 r (edge . chosen edge) + r^2 w_chosen.
 *
 * Steepest edge gets the inner products from one more product with T. Devex does without them, and
 * sketch.c estimates the weights in another way. */
#include <float.h>
#include <math.h>

#include "rsm/simplex.h"

/* Devex starts again once a weight is too large by this factor. */
static const double DEVEX_DRIFT = 9;
/* A sketch is drawn anew after so many pivots; or, if a weight is wrong by this factor, after the
 * few. */
static const double SKETCH_DRIFT = 16;
enum { SKETCH_LIFE = 1024, SHORTEST_SKETCH_LIFE = 32 };

static side *own_side(simplex *s)
{
    return s->is_dual ? &s->basic : &s->nonbasic;
}
static side *other_side(simplex *s)
{
    return s->is_dual ? &s->nonbasic : &s->basic;
}

void redraw_sketch(simplex *s)
{
    sketch_draw(s, own_side(s), other_side(s), false);
}

void refresh_weights(simplex *s)
{
    if (s->pricing == LP_DEVEX && s->weights_drifted)
        reset_weights(s);
    if (s->pricing == LP_SKETCH &&
        s->sketch.age >= (s->weights_drifted ? SHORTEST_SKETCH_LIFE : SKETCH_LIFE))
        redraw_sketch(s);
}

/* With the candidates as the reference, every edge has length 1. */
void reset_weights(simplex *s)
{
    side *own = own_side(s), *other = other_side(s);
    for (int64_t k = 0; k < own->count; k++)
        own->weight[k] = own->reference[k] = 1;
    for (int64_t k = 0; k < other->count; k++) {
        other->weight[k] = 1;
        other->reference[k] = 0;
    }
    if (s->pricing == LP_SKETCH)
        sketch_draw(s, own, other, true);
}

static double score_of(double violation, double weight, double tolerance)
{
    const double score = violation * violation / weight;
    return violation > tolerance ? larger(score, DBL_MIN) : 0;
}

/* Leaves the scores in the side's work, and returns the best. */
WIDEST_VECTORS static double score_candidates(simplex *s)
{
    const side own = *own_side(s);
    const double tolerance = s->tolerance, *reduced = s->reduced;
    double best = 0;
    if (s->is_dual) {
#pragma omp simd reduction(max : best)
        for (int64_t i = 0; i < own.count; i++) {
            own.work[i] = score_of(primal_violation(&own, i), own.weight[i], tolerance);
            best = larger(own.work[i], best);
        }
    } else {
#pragma omp simd reduction(max : best)
        for (int64_t j = 0; j < own.count; j++) {
            own.work[j] = score_of(dual_violation(&own, reduced, j), own.weight[j], tolerance);
            best = larger(own.work[j], best);
        }
    }
    return best;
}

/* Of equal scores the first wins. */
int64_t choose_candidate(simplex *s)
{
    const double best = score_candidates(s), *score = own_side(s)->work;
    if (best == 0)
        return -1;
    int64_t chosen = 0;
    while (score[chosen] < best)
        chosen++;
    return chosen;
}

/* The chosen edge's exact weight. Leaves its part on the other side's reference in that side's
 * work. */
static double measure_edge(const side *own, const side *other, int64_t chosen)
{
    double weight = own->reference[chosen];
#pragma omp simd reduction(+ : weight)
    for (int64_t k = 0; k < other->count; k++) {
        other->work[k] = other->reference[k] * other->pivot[k];
        weight += other->work[k] * other->pivot[k];
    }
    return weight;
}

void update_weights(simplex *s, int64_t p, int64_t q)
{
    const side own = *own_side(s), *other = other_side(s);
    const int64_t chosen = s->is_dual ? p : q;
    if (s->pricing == LP_DANTZIG) {
        own.weight[chosen] = 1;
        return;
    }
    const double theta = s->basic.pivot[p], inverse = 1 / theta,
                 exact = measure_edge(&own, other, chosen), counts = own.reference[chosen];
    const double error = larger(own.weight[chosen], 1) / larger(exact, 1);
    s->weights_drifted = s->pricing == LP_DEVEX ? error > DEVEX_DRIFT
                                                : error > SKETCH_DRIFT || error < 1 / SKETCH_DRIFT;
    if (s->pricing == LP_SKETCH) {
        sketch_update(s, &own, chosen, theta);
    } else if (s->pricing == LP_DEVEX) {
#pragma omp simd
        for (int64_t k = 0; k < own.count; k++)
            own.weight[k] =
                larger(own.weight[k], own.pivot[k] * own.pivot[k] * (inverse * inverse * exact));
    } else {
        (s->is_dual ? s->form->ops->multiply : s->form->ops->multiply_t)(s->form, other->work,
                                                                         own.work);
#pragma omp simd
        for (int64_t k = 0; k < own.count; k++) {
            const double r = own.pivot[k] * inverse;
            own.weight[k] = larger(own.weight[k] + r * (r * exact - 2 * own.work[k]),
                                   larger(own.reference[k] + r * r * counts, LEAST_WEIGHT));
        }
    }

    own.weight[chosen] =
        larger(exact * inverse * inverse, s->pricing == LP_DEVEX ? 1 : LEAST_WEIGHT);
}
