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

#include "solve/simplex/pricing.h"

/* Devex starts again once a weight is too large by this factor. */
static const double DEVEX_DRIFT = 9;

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
    if (s->pricing->reset)
        s->pricing->reset(s);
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

edge_weight measure_edge(priced_pivot pivot)
{
    const side *other = pivot.other;
    const double inverse = 1 / pivot.theta;
    double weight = pivot.own->reference[pivot.chosen];
#pragma omp simd reduction(+ : weight)
    for (int64_t k = 0; k < other->count; k++) {
        other->work[k] = other->reference[k] * other->pivot[k];
        weight += other->work[k] * other->pivot[k];
    }
    return (edge_weight){.exact = weight,
                         .error = larger(pivot.own->weight[pivot.chosen], 1) / larger(weight, 1),
                         .next = larger(weight * inverse * inverse, LEAST_WEIGHT)};
}

/* Only to undo a penalty for having been passed over. */
static void update_dantzig(simplex *s, priced_pivot pivot)
{
    (void)s;
    pivot.own->weight[pivot.chosen] = 1;
}

static void update_devex(simplex *s, priced_pivot pivot)
{
    const side own = *pivot.own;
    const edge_weight edge = measure_edge(pivot);
    const double inverse = 1 / pivot.theta, factor = inverse * inverse * edge.exact;
    s->weights_drifted = edge.error > DEVEX_DRIFT;
#pragma omp simd
    for (int64_t k = 0; k < own.count; k++)
        own.weight[k] = larger(own.weight[k], own.pivot[k] * own.pivot[k] * factor);
    own.weight[pivot.chosen] = larger(edge.next, 1);
}

static void refresh_devex(simplex *s)
{
    if (s->weights_drifted)
        reset_weights(s);
}

static void update_steepest(simplex *s, priced_pivot pivot)
{
    const side own = *pivot.own;
    const edge_weight edge = measure_edge(pivot);
    const double inverse = 1 / pivot.theta, counts = own.reference[pivot.chosen];
    (s->is_dual ? s->form->ops->multiply : s->form->ops->multiply_t)(s->form, pivot.other->work,
                                                                     own.work);
#pragma omp simd
    for (int64_t k = 0; k < own.count; k++) {
        const double r = own.pivot[k] * inverse;
        own.weight[k] = larger(own.weight[k] + r * (r * edge.exact - 2 * own.work[k]),
                               larger(own.reference[k] + r * r * counts, LEAST_WEIGHT));
    }
    own.weight[pivot.chosen] = edge.next;
}

static const pricing_rule *const rules[LP_PRICINGS] = {
    [LP_PRICING_AUTO] = &sketch_rule,
    [LP_DANTZIG] = &(const pricing_rule){.update = update_dantzig},
    [LP_DEVEX] = &(const pricing_rule){.update = update_devex, .refresh = refresh_devex},
    [LP_STEEPEST] = &(const pricing_rule){.update = update_steepest},
    [LP_SKETCH] = &sketch_rule,
};

void create_pricing(simplex *s, lp_pricing rule)
{
    s->pricing = rules[rule];
    if (s->pricing->create)
        s->pricing->create(s);
}

void update_weights(simplex *s, int64_t p, int64_t q)
{
    s->pricing->update(s, (priced_pivot){.own = own_side(s),
                                         .other = other_side(s),
                                         .chosen = s->is_dual ? p : q,
                                         .theta = s->basic.pivot[p]});
}

void refresh_weights(simplex *s)
{
    if (s->pricing->refresh)
        s->pricing->refresh(s);
}

void reorder_weights(simplex *s)
{
    if (s->pricing->reordered)
        s->pricing->reordered(s);
}
