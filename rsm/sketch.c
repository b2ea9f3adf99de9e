/* Steepest edge by random projection. With S a few rows of random signs, |S edge|^2 over their
 * number estimates |edge|^2 to within about a quarter. A pivot takes a multiple of the chosen edge
 * from each other one, and so the same multiple of its projection from theirs: the weights stay
 * current with no product with T. Pricing does learn to prefer edges that S happens to miss, so S
 * is drawn anew now and then, by one matrix product. */
#include <math.h>

#include "rsm/simplex.h"

enum { BLOCK = 16 }; /* candidates side by side */

static int64_t blocks_of(int64_t count)
{
    return (count + BLOCK - 1) / BLOCK;
}

static float *entry(const sketch *z, int64_t candidate, int64_t k)
{
    return z->projections + (candidate / BLOCK * SKETCH_ROWS + k) * BLOCK + candidate % BLOCK;
}

void sketch_create(sketch *z, int64_t longest, arena *memory)
{
    z->projections = ARENA_NEW(memory, float, blocks_of(longest) * BLOCK * SKETCH_ROWS);
    z->signs = ARENA_NEW(memory, double, SKETCH_ROWS *longest);
    z->products = ARENA_NEW(memory, double, SKETCH_ROWS *longest);
}

static double sign_of(uint64_t bits, int k)
{
    return (double)(bits >> k & 1) * 2 - 1;
}

void sketch_draw(simplex *s, const side *own, const side *other, bool from_scratch)
{
    sketch *z = &s->sketch;
    const form_ops *ops = s->form->ops;
    for (int64_t i = 0; !from_scratch && i < other->count; i++) {
        const uint64_t bits = next_random(&s->random);
        for (int k = 0; k < SKETCH_ROWS; k++)
            z->signs[k * other->count + i] = other->reference[i] * sign_of(bits, k);
    }
    if (!from_scratch && ops->multiply_many)
        ops->multiply_many(s->form, !s->is_dual, SKETCH_ROWS, z->signs, z->products);
    for (int k = 0; !from_scratch && !ops->multiply_many && k < SKETCH_ROWS; k++)
        (s->is_dual ? ops->multiply : ops->multiply_t)(s->form, z->signs + k * other->count,
                                                       z->products + k * own->count);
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
            entries[j] = (float)own->pivot[first + j];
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
                        1e38);
    }
}

void sketch_update(simplex *s, const side *own, int64_t chosen, double theta)
{
    sketch *z = &s->sketch;
    float scaled[SKETCH_ROWS];
    for (int k = 0; k < SKETCH_ROWS; k++)
        scaled[k] = (float)(*entry(z, chosen, k) / theta);
    subtract(z->projections, scaled, own);
    for (int k = 0; k < SKETCH_ROWS; k++)
        *entry(z, chosen, k) = s->is_dual ? scaled[k] : -scaled[k];
    z->age++;
}
