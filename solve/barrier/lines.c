#include "solve/barrier/lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cores.h"
#include "base/vectors.h"

enum { FLOATS_A_LINE = 16, TURNED_BLOCK = 64, MOST_SET_APART = 200 };

/* Products of smaller entries would be subnormal in single precision, and slow. */
static const double LEAST_ENTRY = 1e-12;

/* Below this share of non-zeros, sparse lines give the normal equations sooner. */
static const double SPARSE_BELOW = 0.05;

static bool is_sparse(const lines *w)
{
    return w->stored < w->count * w->ld;
}

static lines shaped(const scaled_model *lp, const grouping *g, bool are_rows)
{
    const int64_t length = are_rows ? g->columns : lp->m, count = are_rows ? lp->m : g->columns,
                  ld = round_up(length, FLOATS_A_LINE);
    return (lines){.count = count,
                   .length = length,
                   .ld = ld,
                   .stored = count * ld,
                   .are_rows = are_rows,
                   .threads = lp->problem->threads};
}

/* Sets the length beyond which lines are set apart, and returns the products that it takes to form
 * K. */
static double weigh_lines(lines *w, const int32_t *lengths)
{
    /* A line is long from this many times the root of the most that it could be, and at least the
     * second. */
    enum { LONG = 3, LEAST_LONG = 150 };
    for (w->longest_joined = max64(LEAST_LONG, (int64_t)(LONG * sqrt((double)w->length)));;
         w->longest_joined *= 2) {
        double products = 0;
        int64_t apart = 0;
        for (int64_t l = 0; l < w->count; l++) {
            apart += lengths[l] > w->longest_joined;
            products += lengths[l] > w->longest_joined ? (double)w->length
                                                       : (double)lengths[l] * lengths[l];
        }
        if (apart <= MOST_SET_APART)
            return products;
    }
}

/* Rows as lines can only approach an equation, and columns a free column. So the way that has fewer
 * such lines is taken, unless it fills K far more. */
static lines sparse_lines_for(const scaled_model *lp, const grouping *g, arena *memory)
{
    static const double FAR_MORE = 10;
    const lp_problem *p = lp->problem;
    lines wide = shaped(lp, g, false), tall = shaped(lp, g, true);
    int32_t *of_rows = ARENA_NEW(memory, int32_t, lp->m),
            *of_columns = ARENA_NEW(memory, int32_t, g->columns);
    int64_t equations = 0, free_columns = 0;
    if (memory->failed)
        return wide;
    for (int64_t c = 0; c < g->columns; c++) {
        const int64_t j = g->leader[c];
        of_columns[c] = (int32_t)(p->start[j + 1] - p->start[j]);
        free_columns += isinf(lp->lower[j]) && isinf(lp->upper[j]);
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
            of_rows[p->index[t]]++;
    }
    for (int64_t v = lp->n; v < lp->n + lp->m; v++)
        equations += lp->lower[v] == lp->upper[v];
    const double bias = equations > free_columns   ? FAR_MORE
                        : equations < free_columns ? 1 / FAR_MORE
                                                   : 1;
    return bias * weigh_lines(&tall, of_rows) < weigh_lines(&wide, of_columns) ? tall : wide;
}

lines lines_for(const scaled_model *lp, const grouping *g, arena *memory)
{
    const int64_t *start = lp->problem->start;
    int64_t entries = 0;
    for (int64_t c = 0; start && c < g->columns; c++)
        entries += start[g->leader[c] + 1] - start[g->leader[c]];
    if (!start || (double)entries >= SPARSE_BELOW * (double)(lp->m * g->columns))
        return shaped(lp, g, lp->m > g->columns);
    lines w = sparse_lines_for(lp, g, memory);
    w.stored = entries;
    return w;
}

static int64_t count_longer(const lines *w, int64_t length)
{
    int64_t count = 0;
    for (int64_t l = 0; l < w->count; l++)
        count += w->start[l + 1] - w->start[l] > length;
    return count;
}

bool lines_set_more_apart(lines *w)
{
    const int64_t before = count_longer(w, w->longest_joined);
    while (w->longest_joined > 1 && count_longer(w, w->longest_joined / 2) <= MOST_SET_APART)
        w->longest_joined /= 2;
    return count_longer(w, w->longest_joined) > before;
}

double lines_bytes(const lines *w)
{
    return (double)w->stored * (double)(sizeof(float) + (is_sparse(w) ? sizeof(int32_t) : 0));
}

static inline float narrow(double entry)
{
    return (float)(fabs(entry) < LEAST_ENTRY ? 0 : entry);
}

/* Columns `first` to `end` - 1 of row i of the core. */
WIDEST_VECTORS static void narrow_row(const scaled_model *lp, const grouping *g,
                                      const double *scale, int64_t i, int64_t first, int64_t end,
                                      float *to)
{
    const double *row = lp->problem->dense + i * lp->problem->ld, factor = lp->row_scale[i];
    const int32_t *variable = g->leader;
    if (variable[end - 1] - variable[first] == end - 1 - first) {
        row += variable[first] - first;
#pragma omp simd
        for (int64_t c = first; c < end; c++)
            to[c - first] = narrow(row[c] * factor * scale[c]);
    } else {
        for (int64_t c = first; c < end; c++)
            to[c - first] = narrow(row[variable[c]] * factor * scale[c]);
    }
}

/* A tile at a time, so that both sides are read and written by whole cache lines. */
static void load_turned(lines *w, const scaled_model *lp, const grouping *g, const double *scale,
                        int64_t first)
{
    const int64_t count = min64(TURNED_BLOCK, w->count - first);
    for (int64_t top = 0; top < w->ld; top += FLOATS_A_LINE) {
        float tile[FLOATS_A_LINE][TURNED_BLOCK] = {0};
        for (int64_t i = top; i < min64(lp->m, top + FLOATS_A_LINE); i++)
            narrow_row(lp, g, scale, i, first, first + count, tile[i - top]);
        for (int64_t c = 0; c < count; c++)
            for (int r = 0; r < FLOATS_A_LINE; r++)
                w->entries[(first + c) * w->ld + top + r] = tile[r][c];
    }
}

static float entry_at(const scaled_model *lp, int64_t j, int64_t t)
{
    const lp_problem *p = lp->problem;
    return narrow(p->value[t] * lp->row_scale[p->index[t]] * lp->column_scale[j]);
}

static bool load_sparse(lines *w, const scaled_model *lp, const grouping *g)
{
    const lp_problem *p = lp->problem;
    w->start = calloc((size_t)w->count + 2, sizeof *w->start);
    w->index = malloc((size_t)w->stored * sizeof *w->index);
    if (!w->start || !w->index)
        return false;
    for (int64_t c = 0; c < g->columns; c++)
        for (int64_t j = g->leader[c], t = p->start[j]; t < p->start[j + 1]; t++)
            w->start[2 + (w->are_rows ? p->index[t] : c)]++;
    for (int64_t l = 0; l < w->count; l++)
        w->start[l + 2] += w->start[l + 1];
    for (int32_t c = 0; c < g->columns; c++) {
        for (int64_t j = g->leader[c], t = p->start[j]; t < p->start[j + 1]; t++) {
            const int64_t at = w->start[1 + (w->are_rows ? p->index[t] : c)]++;
            w->index[at] = w->are_rows ? c : p->index[t];
            w->entries[at] = entry_at(lp, j, t);
        }
    }
    return true;
}

static void spread_columns(lines *w, const scaled_model *lp, const grouping *g)
{
    const lp_problem *p = lp->problem;
    const int64_t down = w->are_rows ? w->ld : 1, across = w->are_rows ? 1 : w->ld;
    memset(w->entries, 0, (size_t)(w->count * w->ld) * sizeof *w->entries);
    for (int64_t c = 0; c < g->columns; c++)
        for (int64_t j = g->leader[c], t = p->start[j]; t < p->start[j + 1]; t++)
            w->entries[p->index[t] * down + c * across] = entry_at(lp, j, t);
}

static void load_dense(lines *w, const scaled_model *lp, const grouping *g)
{
    double *scale = lp->work;
    for (int64_t c = 0; c < g->columns; c++)
        scale[c] = lp->column_scale[g->leader[c]];
    const int64_t step = w->are_rows ? 1 : TURNED_BLOCK;
#pragma omp parallel for num_threads(w->threads) if (w->count * w->ld > WORTH_THREADS)
    for (int64_t l = 0; l < w->count; l += step) {
        if (!w->are_rows) {
            load_turned(w, lp, g, scale, l);
            continue;
        }
        float *line = w->entries + l * w->ld;
        narrow_row(lp, g, scale, l, 0, w->length, line);
        memset(line + w->length, 0, (size_t)(w->ld - w->length) * sizeof *line);
    }
}

bool lines_load(lines *w, const scaled_model *lp, const grouping *g)
{
    if (!(w->entries = alloc_aligned((size_t)w->stored * sizeof *w->entries)))
        return false;
    if (is_sparse(w))
        return load_sparse(w, lp, g);
    (lp->problem->start ? spread_columns : load_dense)(w, lp, g);
    return true;
}

void lines_free(lines *w)
{
    free(w->entries);
    free(w->start);
    free(w->index);
    *w = (lines){0};
}
