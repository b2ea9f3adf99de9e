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
#include <math.h>

#include "solve/simplex/pricing.h"

/* Devex starts again once a weight is too large by this factor: 3 in an edge's length, as Harris
 * has it. */
static const double DEVEX_DRIFT = 9;

static const pricing_rule *rule_for(const simplex *s, bool dual);

/* With the candidates as the reference, every edge has length 1. */
void reset_weights(simplex *s)
{
    side *own = own_side(s), *other = other_side(s);
    s->pricing = rule_for(s, s->is_dual);
    forget_scores(s);
    for (int64_t k = 0; k < own->count; k++)
        own->weight[k] = own->reference[k] = 1;
    for (int64_t k = 0; k < other->count; k++) {
        other->weight[k] = 1;
        other->reference[k] = 0;
    }
    if (s->pricing->reset)
        s->pricing->reset(s);
}

/* `part` has at least those entries of the chosen edge that lie on the reference. */
WIDEST_VECTORS static edge_weight measure_part(priced_pivot pivot, bu_sparse part)
{
    const side other = *pivot.other;
    const double inverse = 1 / pivot.theta, *entry = part.values;
    double weight = pivot.own->reference[pivot.chosen];
    FOR_ENTRIES(k, part, other.count, reduction(+ : weight),
                weight += other.reference[k] * entry[k] * entry[k]);
    return (edge_weight){.exact = weight,
                         .error = larger(pivot.own->weight[pivot.chosen], 1) / larger(weight, 1),
                         .next = larger(weight * inverse * inverse, LEAST_WEIGHT)};
}

edge_weight measure_edge(priced_pivot pivot)
{
    return measure_part(pivot, pivot.other->pivot);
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
    const double *entry = own.pivot.values;
    FOR_ENTRIES(k, own.pivot, own.count, ,
                own.weight[k] = larger(own.weight[k], entry[k] * entry[k] * factor));
    own.weight[pivot.chosen] = larger(edge.next, 1);
}

static void refresh_devex(simplex *s)
{
    if (s->weights_drifted && may_pass_over_all(s))
        reset_weights(s);
}

/* The part of the chosen edge that lies on the reference. */
WIDEST_VECTORS static void project_edge(side *other)
{
    bu_sparse *part = &other->operand;
    const double *entry = other->pivot.values;
    if (other->pivot.count == BU_UNLISTED) {
        part->count = BU_UNLISTED;
        for (int64_t k = 0; k < other->count; k++)
            part->values[k] = other->reference[k] * entry[k];
        return;
    }
    sparse_clear(part, other->count);
    int64_t count = 0;
    for (int64_t t = 0; t < other->pivot.count; t++) {
        const int32_t k = part->index[count] = other->pivot.index[t];
        count += other->reference[k] != 0;
    }
    for (int64_t t = 0; t < count; t++)
        part->values[part->index[t]] = entry[part->index[t]];
    part->count = count;
}

WIDEST_VECTORS static void update_steepest(simplex *s, priced_pivot pivot)
{
    const side own = *pivot.own;
    project_edge(other_side(s));
    const edge_weight edge = measure_part(pivot, pivot.other->operand);
    const double inverse = 1 / pivot.theta, counts = own.reference[pivot.chosen],
                 *entry = own.pivot.values, *products = own.operand.values;
    compare_weight(s, edge.exact, pivot.other->operand.count);
    s->form->ops->multiply(s->form, !s->is_dual, &other_side(s)->operand, &own_side(s)->operand);
    FOR_ENTRIES(k, own.pivot, own.count, , {
        const double r = entry[k] * inverse;
        own.weight[k] = larger(own.weight[k] + r * (r * edge.exact - 2 * products[k]),
                               larger(own.reference[k] + r * r * counts, LEAST_WEIGHT));
    });
    own.weight[pivot.chosen] = edge.next;
}

static const pricing_rule *const rules[LP_PRICINGS] = {
    [LP_PRICING_AUTO] = &sketch_rule,
    [LP_DANTZIG] = &(const pricing_rule){.update = update_dantzig},
    [LP_DEVEX] = &(const pricing_rule){.update = update_devex, .refresh = refresh_devex},
    [LP_STEEPEST] = &(const pricing_rule){.update = update_steepest},
    [LP_SKETCH] = &sketch_rule,
};

static const pricing_rule *rule_for(const simplex *s, bool dual)
{
    const lp_pricing asked = s->run.options->pricing;
    return rules[asked != LP_PRICING_AUTO || !s->form->is_sparse ? asked
                 : dual                                          ? LP_STEEPEST
                                                                 : LP_DEVEX];
}

void create_pricing(simplex *s)
{
    s->pricing = rule_for(s, s->is_dual);
    if (s->pricing->create)
        s->pricing->create(s);
    create_ranking(s);
}

void update_weights(simplex *s, int64_t p, int64_t q)
{
    s->pricing->update(s, (priced_pivot){.own = own_side(s),
                                         .other = other_side(s),
                                         .chosen = s->is_dual ? p : q,
                                         .theta = s->basic.pivot.values[p]});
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
