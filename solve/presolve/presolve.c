/* Passes over the rows and columns, until they gain little. */
#include <stdlib.h>

#include "solve/presolve/presolver.h"

enum {
    MOST_PASSES = 30,
    WORTH_ONE_IN = 100, /* of the lines that are left, a pass must remove for another to follow */
    LINES_A_LOOK = 4096 /* at the limits */
};

static void create_lines(presolver *p, axis along, int64_t count, const double *lower,
                         const double *upper)
{
    line_set *set = &p->lines[along];
    *set = (line_set){
        .count = (int32_t)count,
        .bound = {ARENA_NEW(&p->memory, double, count), ARENA_NEW(&p->memory, double, count)},
        .is_gone = ARENA_NEW(&p->memory, bool, count),
        .is_due = ARENA_NEW(&p->memory, bool, count),
        .is_queued = ARENA_NEW(&p->memory, bool, count),
        .queue = ARENA_NEW(&p->memory, int32_t, count)};
    for (int64_t k = 0; k < count && !p->memory.failed; k++) {
        set->bound[LOWER][k] = lower[k];
        set->bound[UPPER][k] = upper[k];
        set->is_due[k] = true;
    }
}

/* `scratch` gets what postsolve does not need. */
static bool set_up(presolver *p, const lp_problem *original, arena *scratch)
{
    const double sense = original->maximize ? -1 : 1;
    p->original = original;
    p->offset = sense * original->offset;
    create_lines(p, ROW, original->m, original->row_lower, original->row_upper);
    create_lines(p, COLUMN, original->n, original->lower, original->upper);
    p->cost = ARENA_NEW(scratch, double, original->n);
    p->activities = ARENA_NEW(scratch, activity, original->m);
    p->has_activity = ARENA_NEW(scratch, bool, original->m);
    p->summed_in = ARENA_NEW(scratch, int8_t, original->m);
    if (p->memory.failed || !linked_create(&p->a, original, scratch))
        return false;
    for (int64_t j = 0; j < original->n; j++)
        p->cost[j] = sense * original->cost[j];
    return true;
}

static void examine(presolver *p, axis along, int32_t k)
{
    line_set *set = &p->lines[along];
    if (!set->is_due[k] || set->is_gone[k] || p->memory.failed)
        return;
    set->is_due[k] = false;
    (along == ROW ? examine_row : examine_column)(p, k);
}

static bool must_stop(const presolver *p, lp_run *run, int64_t *lines)
{
    return p->memory.failed || run->outcome->verdict != LP_RUNNING ||
           (++*lines % LINES_A_LOOK == 0 && lp_run_interrupted(run, "presolve"));
}

/* Every line that is due, and then those that the reductions queue, rows first. */
static void examine_all(presolver *p, lp_run *run)
{
    int64_t lines = 0;
    for (axis along = ROW; along < AXES; along++)
        for (int32_t k = 0; k < p->lines[along].count && !must_stop(p, run, &lines); k++)
            examine(p, along, k);
    while ((p->lines[ROW].queued || p->lines[COLUMN].queued) && !must_stop(p, run, &lines)) {
        const axis along = p->lines[ROW].queued ? ROW : COLUMN;
        const int32_t k = p->lines[along].queue[--p->lines[along].queued];
        p->lines[along].is_queued[k] = false;
        examine(p, along, k);
    }
}

static bool has_gained(const presolver *p, int64_t removed_before)
{
    return (p->removed - removed_before) * WORTH_ONE_IN >
           p->lines[ROW].count + p->lines[COLUMN].count - p->removed;
}

/* A change in a row may make any of its columns implied free, so each pass looks at all. Slack
 * columns come last, as each spoils an equation. */
static void reduce(presolver *p, lp_run *run)
{
    for (bool goes_on = true;
         goes_on && ++p->pass < MOST_PASSES && run->outcome->verdict == LP_RUNNING;) {
        const int64_t before = p->removed;
        for (int32_t j = 0; j < p->lines[COLUMN].count; j++)
            p->lines[COLUMN].is_due[j] = true;
        examine_all(p, run);
        if (!has_gained(p, before) && !lp_run_interrupted(run, "presolve")) {
            fix_dominated_columns(p);
            if (!p->takes_slacks) {
                merge_duplicates(p, ROW);
                merge_duplicates(p, COLUMN);
            }
        }
        goes_on = has_gained(p, before) || !p->takes_slacks;
        p->takes_slacks |= !has_gained(p, before);
    }
    examine_all(p, run);
}

/* Moves the bounds of the lines that are left to the front of `lower` and `upper`, and numbers
 * them. */
static void take_bounds(const line_set *set, double *lower, double *upper)
{
    for (int32_t k = 0, at = 0; k < set->count; k++) {
        if (set->is_gone[k])
            continue;
        lower[at] = set->bound[LOWER][k];
        upper[at] = set->bound[UPPER][k];
        set->queue[k] = at++;
    }
}

static bu_status make_reduced(const presolver *p, lp_problem *reduced, bu_error *error)
{
    const line_set *rows = &p->lines[ROW], *columns = &p->lines[COLUMN];
    int64_t m = 0, entries = 0, n = 0;
    for (int32_t i = 0; i < rows->count; i++) {
        m += !rows->is_gone[i];
        entries += p->a.count[ROW][i];
    }
    TRY(lp_create(reduced, m, (int64_t)rows->count + columns->count - p->removed - m, error));
    reduced->offset = p->offset;
    reduced->tolerance = p->original->tolerance;
    reduced->start = calloc((size_t)reduced->n + 1, sizeof *reduced->start);
    reduced->index = malloc((size_t)(entries + 1) * sizeof *reduced->index);
    reduced->value = malloc((size_t)(entries + 1) * sizeof *reduced->value);
    if (!reduced->start || !reduced->index || !reduced->value)
        return OUT_OF_MEMORY(error);
    take_bounds(rows, reduced->row_lower, reduced->row_upper);
    take_bounds(columns, reduced->lower, reduced->upper);
    entries = 0;
    for (int32_t j = 0; j < columns->count; j++) {
        if (columns->is_gone[j])
            continue;
        FOR_LINE (e, &p->a, COLUMN, j) {
            reduced->index[entries] = rows->queue[e->line[ROW]];
            reduced->value[entries++] = e->value;
        }
        reduced->cost[n] = p->cost[j];
        reduced->start[++n] = entries;
    }
    return BU_OK;
}

bu_status presolve(const lp_problem *original, lp_run *run, presolver **made, lp_problem *reduced,
                   bu_error *error)
{
    presolver *p = *made = calloc(1, sizeof *p);
    arena scratch = {0};
    *reduced = (lp_problem){0};
    if (!p)
        return OUT_OF_MEMORY(error);
    const bool is_set_up = set_up(p, original, &scratch);
    if (is_set_up)
        reduce(p, run);
    const bu_status status =
        is_set_up && !p->memory.failed ? make_reduced(p, reduced, error) : OUT_OF_MEMORY(error);
    free(p->a.entries);
    arena_free(&scratch);
    return status;
}

void presolver_free(presolver *p)
{
    if (!p)
        return;
    free(p->reductions);
    free(p->kept);
    arena_free(&p->memory);
    free(p);
}
