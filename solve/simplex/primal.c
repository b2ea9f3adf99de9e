/* The primal simplex method, with Harris's ratio test. */
#include <math.h>

#include "solve/simplex/simplex.h"

typedef struct blocking {
    int64_t p;   /* the leaving row; -1 if the entering variable reaches its own bound first */
    double step; /* infinite if nothing blocks */
    bool at_lower;
} blocking;

/* Widens the bounds that the basic values are outside of; with `all`, every basic bound. */
static void shift_bounds(simplex *s, bool all)
{
    side *b = &s->basic;
    for (int64_t i = 0; i < b->count; i++) {
        if (all || b->value[i] < b->lower[i] - s->tolerance)
            b->lower[i] = smaller(b->lower[i], b->value[i]) - simplex_jitter(s, b->lower[i]);
        if (all || b->value[i] > b->upper[i] + s->tolerance)
            b->upper[i] = larger(b->upper[i], b->value[i]) + simplex_jitter(s, b->upper[i]);
    }
}

/* The longest step, up to `longest`, that breaks no bound by more than the tolerance. Leaves the
 * step at which each row blocks in the basic side's work. */
WIDEST_VECTORS static double longest_step(const simplex *s, double direction, double longest)
{
    const side b = s->basic;
    const double tolerance = s->tolerance, smallest = s->smallest_pivot;
    const double *entry = b.pivot.values;
    FOR_ENTRIES(i, b.pivot, b.count,
                reduction(min
                          : longest),
                {
                    const double down = b.value[i] - b.lower[i], up = b.upper[i] - b.value[i];
                    const double size = fabs(entry[i]), inverse = 1 / larger(size, smallest),
                                 to_bound = larger(direction * entry[i] > 0 ? down : up,
                                                   -HARRIS_SHARE * tolerance),
                                 room = size > smallest ? to_bound : INFINITY;
                    b.work[i] = room * inverse;
                    longest = smaller((room + tolerance) * inverse, longest);
                });
    return longest;
}

/* Takes the largest pivot among the rows that block within the longest step. */
static blocking ratio_test(simplex *s, int64_t q, double direction)
{
    const side b = s->basic, *n = &s->nonbasic;
    const double range = direction > 0 ? n->upper[q] - n->value[q] : n->value[q] - n->lower[q],
                 longest = longest_step(s, direction, range);
    blocking best = {-1, range};
    if (!(longest < range))
        return best;
    double largest = 0;
    for (int64_t t = 0, count = entry_count(b.pivot, b.count); t < count; t++) {
        const int64_t i = entry_place(b.pivot, t);
        if (b.work[i] > longest || fabs(b.pivot.values[i]) <= largest)
            continue;
        largest = fabs(b.pivot.values[i]);
        best = (blocking){i, larger(b.work[i], 0), direction * b.pivot.values[i] > 0};
    }
    return best;
}

static void flip(simplex *s, int64_t q, double move)
{
    move_basic_values(s, move, &s->basic.pivot);
    s->nonbasic.value[q] = move > 0 ? s->nonbasic.upper[q] : s->nonbasic.lower[q];
    rescore(s, &(bu_sparse){.count = 1, .index = &(int32_t){(int32_t)q}});
    s->run.outcome->iterations++;
}

/* A leaving value that is past its bound takes the bound with it, so that no step goes backwards.
 */
static void leave(simplex *s, int64_t q, blocking block, bool keeps_prices)
{
    side *b = &s->basic;
    const int64_t p = block.p;
    double *bound = block.at_lower ? &b->lower[p] : &b->upper[p];
    const bool degenerate =
        block.step * fabs(b->pivot.values[p]) <= s->tolerance && b->lower[p] < b->upper[p];
    if (block.step == 0)
        *bound = b->value[p];
    if (keeps_prices || !s->form->is_sparse)
        s->form->ops->row(s->form, p, &s->nonbasic.pivot);
    else
        sparse_spread(&s->nonbasic.pivot,
                      (bu_packed){1, &(int32_t){(int32_t)q}, &b->pivot.values[p]},
                      s->nonbasic.count);
    take_pivot(s, p, q, *bound);
    if (simplex_stalls(s, degenerate))
        shift_bounds(s, true);
}

bool primal_step(simplex *s, int64_t q, double direction, bool keeps_prices)
{
    s->form->ops->column(s->form, q, &s->basic.pivot);
    for (bool refined = false;; refined = true) {
        const double start = simplex_clock(s);
        const blocking block = ratio_test(s, q, direction);
        s->leaving_s += simplex_clock(s) - start;
        if (isinf(block.step) && refined)
            return false;
        if (isinf(block.step)) {
            refine_column(s, q);
            continue;
        }
        if (block.p < 0) {
            flip(s, q, direction * block.step);
            return true;
        }
        const pivot_trust trust = judge_pivot(s, block.p, q, !refined);
        if (trust == TRUSTED)
            leave(s, q, block, keeps_prices);
        if (trust != CORRECTED)
            return true;
    }
}

ending run_primal(simplex *s)
{
    shift_bounds(s, false);
    while (!simplex_is_stuck(s)) {
        if (maintain(s))
            shift_bounds(s, false);
        const double start = simplex_clock(s);
        const int64_t q = s->ray_at = choose_candidate(s);
        s->entering_s += simplex_clock(s) - start;
        if (q < 0)
            return NO_CANDIDATE;
        if (simplex_must_stop(s))
            return STOPPED;
        if (!primal_step(s, q, s->reduced[q] < 0 ? 1 : -1, true))
            return FOUND_RAY;
    }
    return STUCK;
}
