/* The dual simplex method, with a ratio test that flips bounds and then follows Harris. */
#include <assert.h>
#include <math.h>

#include "solve/simplex/simplex.h"

/* A long step is cut short if its pivot is below this share of one that it would pass. That loses
 * at most two digits against the best pivot, and seldom shortens a step. */
static const double PIVOT_SHARE = 0.01;

static void shift_cost(simplex *s, int64_t j, double reduced)
{
    s->cost[s->nonbasic.variable[j]] += reduced - s->reduced[j];
    s->reduced[j] = reduced;
}

/* Makes each reduced cost suit its variable's place; with `all`, also moves each away from zero. */
static void shift_costs(simplex *s, bool all)
{
    const side *n = &s->nonbasic;
    for (int64_t j = 0; j < n->count; j++) {
        const double sign = (n->value[j] < n->upper[j]) - (n->value[j] > n->lower[j]);
        if (n->lower[j] < n->upper[j] && (all || dual_violation(n, s->reduced, j) > s->tolerance))
            shift_cost(s, j,
                       sign * (larger(sign * s->reduced[j], 0) +
                               simplex_jitter(s, s->lp.cost[n->variable[j]])));
    }
}

/* Moves the listed variables to their other bounds, each in its direction. */
static void flip(simplex *s, const int64_t *listed, int64_t count)
{
    side *n = &s->nonbasic;
    if (!count)
        return;
    sparse_clear(&n->operand, n->count);
    for (int64_t c = 0; c < count; c++) {
        const int64_t j = listed[c];
        const double target = s->direction[j] > 0 ? n->upper[j] : n->lower[j];
        assert(isfinite(target));
        n->operand.values[j] = target - n->value[j];
        n->operand.index[c] = (int32_t)j;
        n->value[j] = target;
    }
    n->operand.count = count;
    s->form->ops->multiply(s->form, false, &n->operand, &s->basic.operand);
    move_basic_values(s, 1, &s->basic.operand);
    rescore(s, &s->basic.operand);
}

static double distance_to_bound(const side *n, int64_t j, double direction)
{
    return direction > 0 ? n->upper[j] - n->value[j] : n->value[j] - n->lower[j];
}

/* Flips where the other bound is there to flip to, and shifts costs elsewhere. */
static void make_dual_feasible(simplex *s)
{
    side *n = &s->nonbasic;
    int64_t count = 0;
    for (int64_t j = 0; j < n->count; j++) {
        s->direction[j] = -s->reduced[j];
        if (dual_violation(n, s->reduced, j) > s->tolerance &&
            distance_to_bound(n, j, s->direction[j]) < LP_FAR)
            s->candidates[count++] = j;
    }
    flip(s, s->candidates, count);
    shift_costs(s, false);
}

static void sift_down(breakpoint *heap, int64_t count, int64_t at)
{
    const breakpoint moved = heap[at];
    for (int64_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].ratio < heap[child].ratio;
        if (heap[child].ratio >= moved.ratio)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

/* With many boxed variables, most breakpoints lie far beyond the step. Tries multiples of the last
 * long step for one within which flips would use up the infeasibility. */
WIDEST_VECTORS static double guess_step(const simplex *s, const double *room, double infeasibility)
{
    /* A wrong guess only costs a pass. The margin keeps the breakpoints just beyond the step, among
     * which Harris's test chooses. */
    enum { TRIES = 3, GROWTH = 4, MARGIN = 2 };
    const side n = s->nonbasic;
    const double *direction = s->direction;
    double guess = s->long_step;
    for (int attempt = 0; attempt < TRIES && guess > 0; attempt++) {
        double used = 0;
        guess *= GROWTH;
#pragma omp simd reduction(+ : used)
        for (int64_t j = 0; j < n.count; j++) {
            const double size = fabs(n.pivot.values[j]), down = n.value[j] - n.lower[j],
                         up = n.upper[j] - n.value[j], range = direction[j] > 0 ? up : down;
            const double counted = size > s->smallest_pivot ? size * range : 0;
            used += room[j] < guess * size ? counted : 0;
        }
        if (used > MARGIN * infeasibility)
            return guess;
    }
    return INFINITY;
}

/* How far reduced cost j may move before it is on the wrong side, if its variable moves this way.
 */
static inline double room_of(const side *n, const double *reduced, int64_t j, double direction,
                             double tolerance)
{
    const double up = n->value[j] < n->upper[j] ? reduced[j] : INFINITY,
                 down = n->value[j] > n->lower[j] ? -reduced[j] : INFINITY;
    return larger(direction > 0 ? up : down, -HARRIS_SHARE * tolerance);
}

/* The breakpoints so far, and the step that the first of them to mend the leaving value allows. */
typedef struct breakpoint_search {
    int64_t count;
    double longest, infeasibility;
} breakpoint_search;

static inline void consider(simplex *s, breakpoint_search *so_far, int64_t j, double room)
{
    const double size = fabs(s->nonbasic.pivot.values[j]);
    if (!(room < so_far->longest * size) || size <= s->smallest_pivot)
        return;
    if (size * distance_to_bound(&s->nonbasic, j, s->direction[j]) >= so_far->infeasibility)
        so_far->longest = smaller(so_far->longest, (room + s->tolerance) / size);
    s->breakpoints[so_far->count++] = (breakpoint){room / size, size, j};
}

WIDEST_VECTORS static void search_all(simplex *s, breakpoint_search *so_far, double sign)
{
    const side n = s->nonbasic;
    const double tolerance = s->tolerance, *reduced = s->reduced;
    double *room = n.work, *direction = s->direction;
#pragma omp simd
    for (int64_t j = 0; j < n.count; j++)
        room[j] = room_of(&n, reduced, j, direction[j] = sign * n.pivot.values[j], tolerance);
    so_far->longest = guess_step(s, room, so_far->infeasibility);
    for (int64_t j = 0; j < n.count; j++)
        if (room[j] < so_far->longest * fabs(n.pivot.values[j]))
            consider(s, so_far, j, room[j]);
}

/* Each array that is read costs a miss of the cache. Most entries are ruled out by the size of
 * their reduced cost alone, whose sign suits their bound. */
static void search_listed(simplex *s, breakpoint_search *so_far, double sign)
{
    const bu_sparse row = s->nonbasic.pivot;
    for (int64_t t = 0; t < row.count; t++) {
        const int64_t j = row.index[t];
        if (!(fabs(s->reduced[j]) < so_far->longest * fabs(row.values[j]) + s->tolerance))
            continue;
        s->direction[j] = sign * row.values[j];
        consider(s, so_far, j, room_of(&s->nonbasic, s->reduced, j, s->direction[j], s->tolerance));
    }
}

/* Lists where each reduced cost changes sign, up to where a variable that cannot flip far enough
 * ends the step. Sets the directions of those variables. */
static int64_t find_breakpoints(simplex *s, double infeasibility)
{
    breakpoint_search found = {.longest = INFINITY, .infeasibility = fabs(infeasibility)};
    (s->nonbasic.pivot.count == BU_UNLISTED ? search_all
                                            : search_listed)(s, &found, infeasibility > 0 ? 1 : -1);
    int64_t kept = 0;
    for (int64_t c = 0; c < found.count; c++)
        if (s->breakpoints[c].ratio <= found.longest)
            s->breakpoints[kept++] = s->breakpoints[c];
    return kept;
}

/* The largest pivot among the breakpoints that lie within the tolerance of the first. */
static breakpoint harris_choice(const simplex *s, int64_t count)
{
    double longest = INFINITY;
    breakpoint best = {0, 0, -1};
    for (const breakpoint *b = s->breakpoints; b < s->breakpoints + count; b++)
        longest = smaller(longest, b->ratio + s->tolerance / b->size);
    for (const breakpoint *b = s->breakpoints; b < s->breakpoints + count; b++)
        if (b->ratio <= longest && b->size > best.size)
            best = *b;
    return best;
}

/* The breakpoints that a long step passes. Their variables are listed in `candidates`, to flip. */
typedef struct passed {
    int64_t count;
    double largest; /* of their pivots */
} passed;

/* Takes breakpoints from the front of the `count`, while flipping them leaves some infeasibility.
 */
static passed pass_breakpoints(simplex *s, int64_t count, double infeasibility)
{
    breakpoint *heap = s->breakpoints;
    passed so_far = {0};
    for (int64_t at = count / 2 - 1; at >= 0; at--)
        sift_down(heap, count, at);
    while (count > 0) {
        const breakpoint first = heap[0];
        infeasibility -=
            first.size * distance_to_bound(&s->nonbasic, first.at, s->direction[first.at]);
        if (infeasibility <= s->tolerance)
            break;
        so_far.largest = larger(so_far.largest, first.size);
        s->candidates[so_far.count++] = first.at;
        heap[0] = heap[--count];
        sift_down(heap, count, 0);
    }
    return so_far;
}

/* The entering column, or -1 if no move can mend the leaving value. */
static int64_t ratio_test(simplex *s, double infeasibility, int64_t *flips)
{
    const double *row = s->nonbasic.pivot.values;
    const int64_t count = find_breakpoints(s, infeasibility);
    const bool may_flip = heuristic_is_on(s->task->heuristics, BOUND_FLIPPING);
    passed step = may_flip ? pass_breakpoints(s, count, fabs(infeasibility)) : (passed){0};
    int64_t q = harris_choice(s, count - step.count).at;
    *flips = 0;
    s->long_step = 0;
    if (q < 0)
        return -1;
    /* Steps back from a poor pivot. This ends at the largest of those passed, at the latest. */
    while (fabs(row[q]) < PIVOT_SHARE * step.largest) {
        assert(step.count > 0);
        q = s->candidates[--step.count];
    }
    *flips = step.count;
    if (step.count > 0 && simplex_uses(s, BOUND_FLIPPING))
        s->long_step = fabs(s->reduced[q] / row[q]) + s->tolerance;
    return q;
}

/* A reduced cost that is past zero has its cost shifted, so that no step goes backwards. */
static void enter(simplex *s, int64_t p, int64_t q, double bound)
{
    const side *n = &s->nonbasic;
    const bool is_free = n->value[q] > n->lower[q] && n->value[q] < n->upper[q],
               degenerate = fabs(s->reduced[q]) <= s->tolerance && !is_free;
    if (s->reduced[q] * s->direction[q] < 0)
        shift_cost(s, q, 0);
    take_pivot(s, p, q, bound);
    if (simplex_stalls(s, degenerate))
        shift_costs(s, true);
}

/* False if the row cannot be brought within its bounds. */
static bool leave(simplex *s, int64_t p)
{
    side *b = &s->basic;
    const double bound = b->value[p] < b->lower[p] ? b->lower[p] : b->upper[p];
    s->form->ops->row(s->form, p, &s->nonbasic.pivot);
    for (int64_t corrected = -1, flips;;) {
        const double start = simplex_clock(s);
        const int64_t q = ratio_test(s, b->value[p] - bound, &flips);
        s->entering_s += simplex_clock(s) - start;
        if (q < 0)
            return false;
        if (q != corrected)
            s->form->ops->column(s->form, q, &b->pivot);
        const bool agrees =
            b->pivot.values[p] * s->nonbasic.pivot.values[q] > 0 || !simplex_uses(s, PIVOT_CHECK);
        const pivot_trust trust = agrees ? judge_pivot(s, p, q, q != corrected) : CORRECTED;
        if (trust == TRUSTED) {
            flip(s, s->candidates, flips);
            enter(s, p, q, bound);
        }
        if (trust != CORRECTED)
            return true;
        /* The row takes the column's corrected entry, or else leaves this candidate out. */
        s->rejected += agrees;
        const bool may_try_again = agrees && s->rejected < s->lp.n;
        s->nonbasic.pivot.values[q] = may_try_again ? b->pivot.values[p] : 0;
        corrected = q;
    }
}

ending run_dual(simplex *s)
{
    make_dual_feasible(s);
    while (!simplex_is_stuck(s)) {
        if (maintain(s))
            shift_costs(s, false);
        const double start = simplex_clock(s);
        const int64_t p = s->ray_at = choose_candidate(s);
        s->leaving_s += simplex_clock(s) - start;
        if (p < 0)
            return NO_CANDIDATE;
        if (simplex_must_stop(s))
            return STOPPED;
        if (!leave(s, p))
            return FOUND_RAY;
    }
    return STUCK;
}
