/* The simplex's state: making it, restoring it, and carrying it over a rebuild. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "solve/simplex/simplex.h"

/* On the scaled model, and the usual ones of LP solvers. The tolerance is lenient, which lets
 * Harris's test take large pivots. What it lets pass is mended when the answer is certified. */
static const double TOLERANCE = 1e-7, SMALLEST_PIVOT = 1e-9;

/* Degenerate steps in a row before a perturbation. Any other step takes half of one back. */
enum { PATIENCE = 30 };

static side make_side(arena *memory, int64_t count, const int64_t *variable)
{
    side made = {.count = count,
                 .variable = variable,
                 .pivot = sparse_create(memory, count),
                 .operand = sparse_create(memory, count)};
    double **arrays[] = {&made.value,  &made.lower,     &made.upper,
                         &made.weight, &made.reference, &made.work};
    for (int i = 0; i < COUNT(arrays); i++)
        *arrays[i] = ARENA_NEW(memory, double, count);
    return made;
}

/* Each basic column takes the place of a slack that is not, while there is one. */
static void take_start(partition *order, const lp_basis_status *start)
{
    for (int64_t j = 0, i = 0; j < order->n; j++) {
        while (i < order->m && start[order->n + i] == LP_BASIC)
            i++;
        if (start[j] == LP_BASIC && i < order->m)
            partition_exchange(order, i++, j);
    }
}

/* Before a rebuild, within which the form may have any partition. */
static const int64_t *keep_places(simplex *s)
{
    s->is_rebuilding = true;
    return memcpy(s->earlier_place, s->order.place,
                  (size_t)(s->lp.n + s->lp.m) * sizeof *s->earlier_place);
}

static void return_to_places(simplex *s)
{
    for (int64_t v = 0; v < s->lp.n + s->lp.m; v++) {
        const int64_t place = s->order.place[v] = s->earlier_place[v];
        *(place >= 0 ? &s->order.basic[place] : &s->order.nonbasic[-1 - place]) = v;
    }
}

bu_status simplex_create(simplex *s, bu_error *error)
{
    const int64_t m = s->lp.m, n = s->lp.n;
    const stage_start *start = &s->task->start;
    arena *memory = &s->memory;
    s->tolerance = TOLERANCE;
    s->smallest_pivot = SMALLEST_PIVOT;
    s->random = 1;
    s->order = (partition){.m = m,
                           .n = n,
                           .basic = ARENA_NEW(memory, int64_t, m),
                           .nonbasic = ARENA_NEW(memory, int64_t, n),
                           .place = ARENA_NEW(memory, int64_t, n + m)};
    s->basic = make_side(memory, m, s->order.basic);
    s->nonbasic = make_side(memory, n, s->order.nonbasic);
    s->reduced = ARENA_NEW(memory, double, n);
    s->direction = ARENA_NEW(memory, double, n);
    s->probe = ARENA_NEW(memory, double, 2 * m);
    s->cost = ARENA_NEW(memory, double, n + m);
    s->by_variable = ARENA_NEW(memory, double, n + m);
    s->by_row = ARENA_NEW(memory, double, m);
    s->breakpoints = ARENA_NEW(memory, breakpoint, n);
    s->candidates = ARENA_NEW(memory, int64_t, max64(m, n));
    s->earlier_place = ARENA_NEW(memory, int64_t, n + m);
    s->list = ARENA_NEW(memory, int32_t, max64(m, n));
    create_pricing(s);
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    partition_reset(&s->order);
    if (start->basis && !start->estimate.indicator) {
        take_start(&s->order, start->basis);
        keep_places(s);
    }
    return BU_OK;
}

/* With no start, or if the form has not taken it into the basis, a variable rests at the bound that
 * is nearer to zero. A slack is minus its row. */
void simplex_place_nonbasic(simplex *s)
{
    const lp_basis_status *start = s->task->start.basis;
    for (int64_t j = 0; j < s->lp.n; j++) {
        const int64_t v = s->order.nonbasic[j];
        const double lower = s->lp.lower[v], upper = s->lp.upper[v];
        lp_basis_status status = lp_nearer_to_zero(lower, upper);
        if (start && start[v] != LP_BASIC)
            status = (start[v] == LP_AT_LOWER) == (v < s->lp.n) ? LP_AT_LOWER : LP_AT_UPPER;
        s->nonbasic.value[j] = lp_resting_value(status, lower, upper);
    }
    s->is_placed = true;
    s->is_rebuilding = false;
}

void simplex_recompute(simplex *s)
{
    side *resting = &s->nonbasic;
    for (int64_t j = 0; j < resting->count; j++)
        resting->value[j] =
            smaller(larger(resting->value[j], resting->lower[j]), resting->upper[j]);
    refine_values(s);
    refine_reduced_costs(s);
    forget_scores(s);
}

static inline bool is_partition(const partition *order)
{
    for (int64_t v = 0; v < order->n + order->m; v++) {
        const int64_t place = order->place[v];
        if ((place >= 0 ? order->basic[place] : order->nonbasic[-1 - place]) != v)
            return false;
    }
    return true;
}

void simplex_take_true_data(simplex *s)
{
    side *sides[] = {&s->basic, &s->nonbasic};
    for (int k = 0; k < COUNT(sides); k++)
        for (int64_t i = 0; i < sides[k]->count; i++) {
            sides[k]->lower[i] = s->lp.lower[sides[k]->variable[i]];
            sides[k]->upper[i] = s->lp.upper[sides[k]->variable[i]];
        }
    memcpy(s->cost, s->lp.cost, (size_t)(s->lp.n + s->lp.m) * sizeof *s->cost);
}

void simplex_restore(simplex *s)
{
    assert(is_partition(&s->order));
    simplex_take_true_data(s);
    simplex_recompute(s);
}

static void discard_side(side *of)
{
    double *arrays[] = {of->lower, of->upper, of->weight, of->reference, of->work};
    for (int i = 0; i < COUNT(arrays); i++)
        DISCARD(arrays[i], of->count);
    sparse_discard(&of->pivot, of->count);
    sparse_discard(&of->operand, of->count);
}

void simplex_discard_work_space(simplex *s)
{
    const int64_t m = s->lp.m, n = s->lp.n;
    discard_side(&s->basic);
    discard_side(&s->nonbasic);
    DISCARD(s->direction, n);
    DISCARD(s->probe, 2 * m);
    DISCARD(s->cost, n + m);
    DISCARD(s->by_variable, n + m);
    DISCARD(s->breakpoints, n);
    DISCARD(s->candidates, max64(m, n));
    DISCARD(s->earlier_place, n + m);
    DISCARD(s->list, max64(m, n));
    DISCARD(s->lp.work, n + m);
    if (s->form->ops->discard_work_space)
        s->form->ops->discard_work_space(s->form);
}

/* Moves a pair of arrays from the order of the partition `was` to the present one. */
static void reorder(simplex *s, const int64_t *was, double *basic, double *nonbasic)
{
    for (int64_t v = 0; v < s->lp.n + s->lp.m; v++)
        s->by_variable[v] = was[v] >= 0 ? basic[was[v]] : nonbasic[-1 - was[v]];
    for (int64_t i = 0; i < s->lp.m; i++)
        basic[i] = s->by_variable[s->order.basic[i]];
    for (int64_t j = 0; j < s->lp.n; j++)
        nonbasic[j] = s->by_variable[s->order.nonbasic[j]];
}

bool simplex_may_rebuild(const simplex *s)
{
    return s->wear.since_rebuild > 0 && s->run.options->reinvert != LP_REINVERT_NEVER;
}

void simplex_rebuild(simplex *s)
{
    side *b = &s->basic, *n = &s->nonbasic;
    const int64_t *was = keep_places(s);
    s->form->ops->rebuild(s->form);
    s->is_rebuilding = false;
    memset(b->work, 0, (size_t)b->count * sizeof *b->work);
    double *pairs[][2] = {{b->value, n->value},         {b->lower, n->lower},
                          {b->upper, n->upper},         {b->weight, n->weight},
                          {b->reference, n->reference}, {b->work, s->reduced}};
    for (int k = 0; k < COUNT(pairs); k++)
        reorder(s, was, pairs[k][0], pairs[k][1]);
    bool repaired = false;
    for (int64_t i = 0; i < b->count; i++)
        repaired |= was[b->variable[i]] < 0;
    if (repaired)
        reset_weights(s);
    else
        reorder_weights(s);
    simplex_recompute(s);
    s->wear = (form_wear){.fresh_residual = probe_residual(s)};
}

void simplex_values(const simplex *s, double *x)
{
    for (int64_t i = 0; i < s->lp.m; i++)
        x[s->order.basic[i]] = s->basic.value[i];
    for (int64_t j = 0; j < s->lp.n; j++)
        x[s->order.nonbasic[j]] = s->nonbasic.value[j];
}

void simplex_report(simplex *s, lp_answer answer)
{
    const scaled_model *lp = &s->lp;
    simplex_values(s, s->by_variable);
    for (int64_t v = 0; v < lp->n + lp->m; v++) {
        const int64_t place = s->order.place[v];
        const double value = s->by_variable[v], reduced = place < 0 ? s->reduced[-1 - place] : 0;
        const bool is_low = lp->lower[v] == lp->upper[v]
                                ? reduced >= 0
                                : value - lp->lower[v] <= lp->upper[v] - value;
        answer.basis_status[v] = place >= 0              ? LP_BASIC
                                 : is_low == (v < lp->n) ? LP_AT_LOWER
                                                         : LP_AT_UPPER;
        if (v < lp->n)
            answer.values[v] = model_unscaled_value(lp, v, value);
        else
            answer.duals[v - lp->n] = model_unscaled_dual(lp, v - lp->n, reduced);
    }
    s->run.outcome->has_basis = true;
}

static double cost_of(const simplex *s, const side *of)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t k = 0; k < of->count; k++)
        sum += s->lp.cost[of->variable[k]] * of->value[k];
    return sum;
}

static bool watch(simplex *s)
{
    const double objective = s->is_in_phase_one || !s->is_placed
                                 ? NAN
                                 : cost_of(s, &s->basic) + cost_of(s, &s->nonbasic);
    return lp_run_watch(
        &s->run,
        (lp_progress){.objective = s->lp.objective_origin + objective * s->lp.objective_unit,
                      .phase = s->is_dual ? "dual simplex" : "primal simplex"});
}

bool simplex_wishes_to_stop(simplex *s)
{
    ask_rival(s);
    return s->run.outcome->verdict != LP_RUNNING || lp_run_at_limit(&s->run) ||
           (lp_run_watch_due(&s->run) && watch(s));
}

bool simplex_all_go_on(simplex *s, bool willing)
{
    const bool is_running = s->run.outcome->verdict == LP_RUNNING;
    if (lp_all_agree(s->lp.problem, willing && is_running))
        return true;
    if (is_running)
        lp_run_end(&s->run, LP_STOPPED_EARLY, "another rank was interrupted");
    return false;
}

bool simplex_must_stop(simplex *s)
{
    const lp_outcome *outcome = s->run.outcome;
    const bool wish = simplex_wishes_to_stop(s);
    const bool stop = s->form->ops->should_stop(s->form, wish);
    const int64_t limit = s->run.options->pivot_limit; /* which all processes reach together */
    return stop || (limit && outcome->iterations >= limit) || s->form->error.status != BU_OK;
}

/* The simplex has no values of its own yet, but an earlier stage may have left a point. */
static void report_start(simplex *s, lp_answer answer)
{
    const stage_start *start = &s->task->start;
    simplex_place_nonbasic(s);
    simplex_report(s, answer);
    if (start->point.value)
        model_report(&s->lp, start->point.value, start->point.reduced, answer);
    else if (start->is_in_answer)
        lp_copy_point(s->lp.problem, answer, s->task->answer);
}

bool simplex_is_interrupted_in(simplex *s, const char *phase)
{
    enum {
        FEW_ROWS = 300,
        FEW_COLUMNS = 3000
    }; /* with which such work takes a moment, and may as well end */
    if (s->interrupted)
        return true;
    if (s->lp.m < FEW_ROWS && s->lp.n < FEW_COLUMNS)
        return false;
    if (!s->form->is_interrupted || s->run.outcome->verdict != LP_RUNNING ||
        !lp_run_interrupted(&s->run, phase))
        return false;
    interruption *at = ARENA_NEW(&s->memory, interruption, 1);
    const lp_answer answer = lp_answer_create(s->lp.problem, &s->memory);
    if (s->memory.failed)
        return false;
    if (s->is_rebuilding)
        return_to_places(s);
    if (s->is_placed)
        simplex_report(s, answer);
    else
        report_start(s, answer);
    *at = (interruption){*s->run.outcome, answer};
    s->interrupted = at;
    return true;
}

bool simplex_is_interrupted(void *user)
{
    return simplex_is_interrupted_in(user, "factorisation");
}

/* These limits only end a round that has gone wrong. A sound one rejects a few candidates in a row,
 * takes a few pivots for each variable and few poor ones, and is hardly ever forced to rebuild. */
bool simplex_is_stuck(const simplex *s)
{
    enum { REJECTIONS = 200, PIVOTS = 100000, PIVOTS_A_VARIABLE = 200, REBUILDS_WITH_FALLBACK = 8 };
    if (s->task->has_fallback && s->forced_rebuilds > REBUILDS_WITH_FALLBACK)
        return true;
    if (s->poor_pivots > REJECTIONS + s->lp.m + s->lp.n)
        return true;
    return s->rejected > REJECTIONS || s->run.outcome->iterations - s->round_began >
                                           PIVOTS + PIVOTS_A_VARIABLE * (s->lp.m + s->lp.n);
}

double simplex_jitter(simplex *s, double size)
{
    return s->perturbation * (1 + fabs(size)) * (1 + next_uniform(&s->random));
}

bool simplex_stalls(simplex *s, bool degenerate)
{
    s->stalled = max64(0, s->stalled + (degenerate ? 2 : -1));
    if (s->stalled < 2 * (int64_t)PATIENCE)
        return false;
    s->stalled = 0;
    return may_pass_over_all(s) && simplex_uses(s, PERTURBATION);
}

double simplex_clock(const simplex *s)
{
    return s->run.options->basis.time_steps ? now_seconds() : 0;
}
