#include "plots/grid.h"

#include <math.h>
#include <string.h>

bool is_replay(const cell *c)
{
    return strcmp(c->row->method, "replay") == 0;
}

static cell_key problem_and_part(const result_row *row)
{
    cell_key label = problem_label(row);
    const double skip = axis_value(row, BY_SKIP), pivots = axis_value(row, BY_PIVOTS);
    if (row->seed >= 0 && row->seed != 1)
        append_to(label.text, sizeof label.text, " seed=%ld", (long)row->seed);
    if (!isnan(skip))
        append_to(label.text, sizeof label.text, " skip=%.0f", skip);
    if (!isnan(pivots))
        append_to(label.text, sizeof label.text, " pivots=%.0f", pivots);
    return label;
}

/* False if two cells fall on one place, which is then the later one's. */
static bool fill(grid *g, const results *r, bool only_replays, axis_set shown)
{
    bool is_unique = true;
    for (int pass = 0; pass < 2; pass++) {
        for (const cell *c = r->cells; c < r->cells + r->count && !g->memory.failed; c++) {
            if (only_replays && !is_replay(c))
                continue;
            const int64_t p = names_add(&g->problems, problem_and_part(c->row).text),
                          s = names_add(&g->settings, series_label(c->row, shown).text);
            g->memory.failed |= p < 0 || s < 0;
            if (pass == 0 || g->memory.failed)
                continue;
            is_unique &= !grid_at(g, p, s);
            g->cells[p * g->settings.count + s] = c;
        }
        if (pass == 0)
            g->cells = ARENA_NEW(&g->memory, const cell *, g->problems.count * g->settings.count);
    }
    return is_unique;
}

/* The method is named only if a problem has several, and not where each problem has its own. */
grid grid_of(const results *r, bool only_replays)
{
    grid g = {0};
    axis_set shown = setting_axes(r);
    shown.common = varying_axes(r).common;
    shown.has[BY_METHOD] = shown.has[BY_SEED] = shown.has[BY_SKIP] = shown.has[BY_PIVOTS] = false;
    if (fill(&g, r, only_replays, shown) || only_replays)
        return g;
    grid_free(&g);
    shown.has[BY_METHOD] = true;
    fill(&g, r, only_replays, shown);
    return g;
}

void grid_free(grid *g)
{
    names_free(&g->problems);
    names_free(&g->settings);
    arena_free(&g->memory);
    *g = (grid){0};
}
