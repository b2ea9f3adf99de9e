/* Steepest edge by random projection. With S a few rows of random signs, |S edge|^2 over their
 * number estimates |edge|^2 to within about a quarter. A pivot takes a multiple of the chosen edge
 * from each other one, and so the same multiple of its projection from theirs: the weights stay
 * current with no product with T. Pricing does learn to prefer edges that S happens to miss, so S
 * is drawn anew now and then, by one matrix product. */
#include <float.h>
#include <math.h>

#include "solve/simplex/pricing.h"

/* A sketch is drawn anew after so many pivots; or, if a weight is wrong by this factor, after the
 * few. A drawing costs as much as SKETCH_ROWS pivots, and chance alone errs by far less than this.
 */
static const double DRIFT = 16;
enum { LIFE = 1024, SHORTEST_LIFE = 32 };

enum { BLOCK = 16 }; /* candidates side by side */

static float *entry(const sketch *z, int64_t candidate, int64_t k)
{
    return z->projections + (candidate / BLOCK * SKETCH_ROWS + k) * BLOCK + candidate % BLOCK;
}

static void create(simplex *s)
{
    sketch *z = &s->sketch;
    arena *memory = &s->memory;
    const int64_t longest = max64(s->lp.m, s->lp.n);
    z->projections = ARENA_NEW(memory, float, blocks_for(longest, BLOCK) * BLOCK * SKETCH_ROWS);
    z->signs = ARENA_NEW(memory, double, SKETCH_ROWS *longest);
    z->products = ARENA_NEW(memory, double, SKETCH_ROWS *longest);
}

static double sign_of(uint64_t bits, int k)
{
    return (double)(bits >> k & 1) * 2 - 1;
}

/* From scratch, the candidates are all the reference. */
static void draw(simplex *s, bool from_scratch)
{
    sketch *z = &s->sketch;
    const side *own = own_side(s), *other = other_side(s);
    for (int64_t i = 0; !from_scratch && i < other->count; i++) {
        const uint64_t bits = next_random(&s->random);
        for (int k = 0; k < SKETCH_ROWS; k++)
            z->signs[k * other->count + i] = other->reference[i] * sign_of(bits, k);
    }
    if (!from_scratch)
        s->form->ops->multiply_many(s->form, !s->is_dual, SKETCH_ROWS, z->signs, z->products);
    for (int64_t j = 0; j < own->count; j++) {
        const uint64_t bits = next_random(&s->random);
        for (int k = 0; k < SKETCH_ROWS; k++)
            *entry(z, j, k) = (float)(own->reference[j] * sign_of(bits, k) +
                                      (from_scratch ? 0 : z->products[k * own->count + j]));
    }
    z->age = 0;
}

WIDEST_VECTORS static void subtract(float *projections, const float *chosen, const side *own)
{
    for (int64_t first = 0; first < own->count;
         first += BLOCK, projections += (int64_t)BLOCK * SKETCH_ROWS) {
        const int64_t count = min64(BLOCK, own->count - first);
        float entries[BLOCK] = {0}, squares[BLOCK] = {0};
        for (int64_t j = 0; j < count; j++)
            entries[j] = (float)own->pivot.values[first + j];
        for (int k = 0; k < SKETCH_ROWS; k++) {
#pragma omp simd simdlen(16)
            for (int j = 0; j < BLOCK; j++) {
                const float value = projections[k * BLOCK + j] -= chosen[k] * entries[j];
                squares[j] += value * value;
            }
        }
        for (int64_t j = 0; j < count; j++)
            own->weight[first + j] =
                smaller(larger(squares[j] * (1.0 / SKETCH_ROWS),
                               larger(own->reference[first + j], LEAST_WEIGHT)),
                        FLT_MAX);
    }
}

static void update(simplex *s, priced_pivot pivot)
{
    sketch *z = &s->sketch;
    const edge_weight edge = measure_edge(pivot);
    float scaled[SKETCH_ROWS];
    s->weights_drifted = edge.error > DRIFT || edge.error < 1 / DRIFT;
    for (int k = 0; k < SKETCH_ROWS; k++)
        scaled[k] = (float)(*entry(z, pivot.chosen, k) / pivot.theta);
    subtract(z->projections, scaled, pivot.own);
    for (int k = 0; k < SKETCH_ROWS; k++)
        *entry(z, pivot.chosen, k) = s->is_dual ? scaled[k] : -scaled[k];
    pivot.own->weight[pivot.chosen] = edge.next;
    z->age++;
    forget_scores(s);
}

static void reset(simplex *s)
{
    draw(s, true);
}

static void redraw(simplex *s)
{
    draw(s, false);
}

static void refresh(simplex *s)
{
    if (s->sketch.age >= (s->weights_drifted ? SHORTEST_LIFE : LIFE))
        redraw(s);
}

const pricing_rule sketch_rule = {
    .create = create, .reset = reset, .update = update, .refresh = refresh, .reordered = redraw};
