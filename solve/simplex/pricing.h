/* A pricing rule keeps a weight for each candidate. The one with the largest squared violation over
 * its weight is chosen. Private to the simplex. */
#ifndef SOLVE_SIMPLEX_PRICING_H
#define SOLVE_SIMPLEX_PRICING_H

#include "solve/simplex/simplex.h"

/* An edge that all but misses the reference variables must not look infinitely steep. This is
 * the floor that is usual for steepest edge. */
#define LEAST_WEIGHT 1e-4

/* A pivot as pricing sees it. The dual method is the primal one on the transposed tableau. */
typedef struct priced_pivot {
    const side *own, *other; /* `own` has the candidates */
    int64_t chosen;
    double theta;
} priced_pivot;

/* Any member but `update` may be NULL. */
typedef struct pricing_rule {
    void (*create)(simplex *);
    void (*reset)(simplex *); /* the candidates have become the reference, and all weights 1 */
    void (*update)(simplex *, priced_pivot); /* before the form's exchange */
    void (*refresh)(simplex *);              /* after it */
    void (*reordered)(simplex *);            /* a rebuild has moved the variables */
} pricing_rule;

extern const pricing_rule sketch_rule;

static inline int64_t blocks_for(int64_t count, int64_t block)
{
    return (count + block - 1) / block;
}

static inline side *own_side(simplex *s)
{
    return s->is_dual ? &s->basic : &s->nonbasic;
}

static inline side *other_side(simplex *s)
{
    return s->is_dual ? &s->nonbasic : &s->basic;
}

typedef struct edge_weight {
    double exact;
    double error; /* the weight that was held for it, over that */
    double next;  /* of the variable that takes its place */
} edge_weight;

/* Of the chosen edge. */
edge_weight measure_edge(priced_pivot pivot);

#endif
