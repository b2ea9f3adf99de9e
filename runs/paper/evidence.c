/* Finding cells, taking ratios between them, and judging claims by those. */
#include <math.h>
#include <string.h>

#include "runs/paper/items.h"

/* The papers give no error for their figures, so a gain need not be matched in full. */
static const double SHARE_OF_GAIN = 0.75;

static bool matches(const char *wanted, const char *text)
{
    return !wanted || strcmp(wanted, text) == 0;
}

bool picks(pick p, const cell *c)
{
    const result_row *row = c->row;
    const unsigned place = strcmp(row->device, "cpu") == 0 ? ON_CPU
                           : strstr(row->device, "cpu")    ? ON_CPU_AND_GPU
                           : strchr(row->device, ',')      ? ON_TWO_GPUS
                                                           : ON_ONE_GPU;
    return matches(p.scheme, row->scheme) && matches(p.problem, row->problem) &&
           matches(p.precision, row->precision) &&
           (!p.variant || strstr(row->variant, p.variant)) && row->m >= p.least_m &&
           (!p.threads || p.threads == row->threads) && (!p.ranks || p.ranks == row->ranks) &&
           (!p.place || p.place == place);
}

bool same_problem(const result_row *a, const result_row *b)
{
    return a->m == b->m && a->n == b->n && a->seed == b->seed &&
           strcmp(a->problem, b->problem) == 0;
}

const cell *find_cell(const results *r, pick p, const cell *like)
{
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        if (picks(p, c) && (!like || same_problem(c->row, like->row)))
            return c;
    return NULL;
}

results picked(const results *r, pick p, arena *memory)
{
    results view = {.machine = r->machine, .cells = ARENA_NEW(memory, cell, r->count)};
    for (int64_t i = 0; view.cells && i < r->count; i++)
        if (picks(p, &r->cells[i]))
            view.cells[view.count++] = r->cells[i];
    return view;
}

int64_t largest_m(const results *r)
{
    int64_t m = 0;
    for (int64_t i = 0; i < r->count; i++)
        m = max64(m, r->cells[i].row->m);
    return m;
}

interval mean_ratio(const results *r, pick slow, pick fast, measure which)
{
    ratio_pool pool = {0};
    for (const cell *c = r->cells; c < r->cells + r->count; c++)
        if (picks(slow, c))
            ratio_add(&pool, cell_summary(c, which), cell_summary(find_cell(r, fast, c), which));
    return ratio_interval(pool, CONFIDENCE_95);
}

short_text format_interval(interval ratio)
{
    const int digits = ratio.value >= 999 ? 5 : 3;
    if (isnan(ratio.value))
        return format_short("-");
    if (isnan(ratio.low))
        return format_short("%.*g (one repeat)", digits, ratio.value);
    return format_short("%.*g (%.*g to %.*g)", digits, ratio.value, digits, ratio.low, digits,
                        ratio.high);
}

void extrapolated_point(const cell *c, const void *context, point *p)
{
    (void)context;
    p->kind = cell_finished(c) ? MEASURED : EXTRAPOLATED;
}

void ratio_point(const cell *c, const void *context, point *p)
{
    const against *a = context;
    const cell *base = NULL;
    for (const cell *other = a->r->cells; !base && other < a->r->cells + a->r->count; other++)
        if (picks(a->base, other) && same_problem(c->row, other->row) &&
            (!a->same_variant || strcmp(c->row->variant, other->row->variant) == 0))
            base = other;
    const double unit = cell_median(base, a->which);
    const summary own = cell_summary(c, a->which);
    p->y = a->is_speed_up ? unit / own.median : own.median / unit;
    p->low = a->is_speed_up ? unit / own.most : own.least / unit;
    p->high = a->is_speed_up ? unit / own.least : own.most / unit;
    p->kind = cell_finished(c) && cell_finished(base) ? MEASURED
              : a->extrapolated                       ? EXTRAPOLATED
                                                      : STOPPED;
}

verdict verdict_of(interval ours, double least, double most)
{
    return ours.is_disturbed                        ? DISTURBED
           : ours.low >= least && ours.high <= most ? HOLDS
           : ours.high < least || ours.low > most   ? DOES_NOT_HOLD
                                                    : CANNOT_TELL;
}

void claim_fact(const evidence *e, const char *text, const char *theirs, const char *ours,
                verdict found)
{
    static const char *const names[] = {"holds", "does not hold", "cannot tell",
                                        "cannot tell: a run was on busy cores"};
    table_add_text(e->verdicts, e->source);
    table_add_text(e->verdicts, text);
    table_add_text(e->verdicts, theirs);
    table_add_text(e->verdicts, ours);
    table_add_text(e->verdicts, names[found]);
}

void claim(const evidence *e, const char *text, const char *theirs, interval ours, double least,
           double most)
{
    claim_fact(e, text, theirs,
               isnan(ours.value)
                   ? e->absence || !(e->runs.count + e->steps.count) ? "not run" : "not timed"
                   : format_interval(ours).text,
               verdict_of(ours, least, most));
}

void claim_gain(const evidence *e, const char *text, double theirs, interval ours)
{
    claim(e, text, format_short("%g", theirs).text, ours, 1 + SHARE_OF_GAIN * (theirs - 1),
          INFINITY);
}
