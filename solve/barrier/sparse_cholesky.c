/* The supernodal method that looks left (Ng and Peyton 1993). Each supernode in turn is formed from
 * the lines, loses the products of the earlier ones that reach it, and is factorised. The signs S
 * are -1 for the long lines, whose supernodes are held negated until then. */
#include "solve/barrier/sparse_cholesky.h"

#include <float.h>
#include <string.h>

#include "base/vectors.h"
#include "solve/barrier/supernodes.h"

/* The shares by which the diagonal is raised: of itself, as in cholesky.c; and of what the long
 * lines would add to it, since K' may be singular without them. Refinement makes up for both. */
static const double RAISE = 1e-13, RAISE_FOR_LONG_LINES = 1e-9;
static const double FLOPS_A_LOOK = 1e8; /* at the limits */

enum {
    NONE = -1,
    LEAST_DEPTH = 4, /* from which the device's product beats a plain loop ... */
    LEAST_ROWS = 4,  /* ... if it has so many rows */
    BLOCK = 16       /* rows of a supernode that are eliminated by plain loops */
};

/* Where a place meets a line. */
typedef struct meeting {
    int32_t line, at; /* the second counts within the line */
} meeting;

struct sparse_cholesky {
    const lines *w;
    bu_device *cpu;
    supernodes s;
    int32_t nodes, *place_of_line; /* of a long one, which is past the entries'; or 0 */
    int32_t *entry_at;             /* each place that is an entry's */
    int64_t *meetings_at;
    meeting *meetings;

    double *values, *inverse; /* the second: of U's diagonal, or 0 for a row that is left out */
    int32_t *waiting, *next;  /* lists of the supernodes whose next column is in each one */
    int32_t *done;            /* columns of each, that have had its products */
    int32_t *within;          /* each column's place in the supernode at hand */
    int32_t *targets;
    double *product, *scaled, *x;
};

static void find_meetings(sparse_cholesky *c, const ordering *o)
{
    const lines *w = c->w;
    const int32_t *place_of = c->s.place_of;
    for (int32_t e = 0; e < w->length; e++)
        c->entry_at[place_of[e]] = e;
    for (int64_t t = 0; t < w->stored; t++)
        c->meetings_at[place_of[w->index[t]] + 2]++;
    for (int64_t k = 0; k < w->length; k++)
        c->meetings_at[k + 2] += c->meetings_at[k + 1];
    for (int32_t l = 0; l < w->count; l++) {
        if (o->node_of_line[l] >= 0)
            c->place_of_line[l] = place_of[o->node_of_line[l]];
        for (int64_t t = w->start[l]; t < w->start[l + 1]; t++)
            c->meetings[c->meetings_at[place_of[w->index[t]] + 1]++] =
                (meeting){l, (int32_t)(t - w->start[l])};
    }
}

static bool sort_lines(const sparse_cholesky *c, lines *w)
{
    arena work = {0};
    float *entries = ARENA_NEW(&work, float, w->stored);
    int32_t *filled = ARENA_NEW(&work, int32_t, w->count);
    const bool has_memory = !work.failed;
    if (has_memory)
        memcpy(entries, w->entries, (size_t)w->stored * sizeof *entries);
    for (int32_t k = 0; has_memory && k < w->length; k++) {
        for (meeting *m = c->meetings + c->meetings_at[k]; m < c->meetings + c->meetings_at[k + 1];
             m++) {
            const int64_t first = w->start[m->line], to = first + filled[m->line];
            w->index[to] = c->entry_at[k];
            w->entries[to] = entries[first + m->at];
            m->at = filled[m->line]++;
        }
    }
    arena_free(&work);
    return has_memory;
}

bu_status sparse_cholesky_create(lines *w, const ordering *o, bu_device *cpu, arena *memory,
                                 sparse_cholesky **made, bu_error *error)
{
    TRY(require_host_memory(o->entries * sizeof(double), "the barrier method", error));
    sparse_cholesky *c = *made = ARENA_NEW(memory, sparse_cholesky, 1);
    if (!c)
        return OUT_OF_MEMORY(error);
    *c = (sparse_cholesky){
        .w = w, .cpu = cpu, .nodes = o->nodes, .s = find_supernodes(o, (int32_t)w->length, memory)};
    int32_t **by_place[] = {&c->entry_at, &c->waiting, &c->next, &c->done, &c->within, &c->targets};
    for (int k = 0; k < COUNT(by_place); k++)
        *by_place[k] = ARENA_NEW(memory, int32_t, o->nodes);
    c->place_of_line = ARENA_NEW(memory, int32_t, w->count);
    c->meetings_at = ARENA_NEW(memory, int64_t, w->length + 2);
    c->meetings = ARENA_NEW(memory, meeting, w->stored);
    c->values = ARENA_NEW(memory, double, c->s.values);
    c->inverse = ARENA_NEW(memory, double, o->nodes);
    c->x = ARENA_NEW(memory, double, o->nodes);
    c->product = ARENA_NEW(memory, double, (int64_t)TALLEST_SUPERNODE * c->s.widest);
    c->scaled = ARENA_NEW(memory, double, (int64_t)TALLEST_SUPERNODE *TALLEST_SUPERNODE);
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    find_meetings(c, o);
    return sort_lines(c, w) ? BU_OK : OUT_OF_MEMORY(error);
}

static bu_matrix block_of(const sparse_cholesky *c, const supernode *n)
{
    return (bu_matrix){c->values + n->values_at, n->rows, n->columns, n->columns};
}

static const int32_t *columns_of(const sparse_cholesky *c, const supernode *n)
{
    return c->s.columns + n->columns_at;
}

/* The row of the matrix at place k, from its diagonal on. */
static void form_row(const sparse_cholesky *c, const normal_terms *terms, int32_t k, double *row)
{
    const lines *w = c->w;
    double *diagonal = &row[c->within[k]];
    *diagonal = k < w->length ? terms->diagonal[c->entry_at[k]] : 1;
    if (k >= w->length)
        return;
    for (const meeting *m = c->meetings + c->meetings_at[k];
         m < c->meetings + c->meetings_at[k + 1]; m++) {
        const int64_t own = w->start[m->line] + m->at, end = w->start[m->line + 1];
        const double factor = terms->weight[m->line] * w->entries[own];
        if (c->place_of_line[m->line]) {
            row[c->within[c->place_of_line[m->line]]] =
                sqrt(terms->weight[m->line]) * w->entries[own];
            *diagonal += RAISE_FOR_LONG_LINES * factor * w->entries[own];
            continue;
        }
        for (int64_t t = own; t < end; t++)
            row[c->within[c->s.place_of[w->index[t]]]] += factor * w->entries[t];
    }
}

/* to += sign U[:, :to.rows]^T U */
static void add_product(sparse_cholesky *c, bu_matrix to, bu_matrix u, double sign)
{
    const bu_matrix scaled = {c->scaled, u.rows, to.rows, to.rows};
    for (int64_t p = 0; p < u.rows; p++)
        for (int64_t i = 0; i < to.rows; i++)
            scaled.data[p * to.rows + i] = sign * u.data[p * u.ld + i];
    bu_rank_k(c->cpu, to, scaled, u);
}

WIDEST_FUSED_VECTORS static void add_multiple(double *restrict y, double factor,
                                              const double *restrict x, int64_t count)
{
    for (int64_t k = 0; k < count; k++)
        y[k] += factor * x[k];
}

/* `u` is an earlier supernode from the first of its `columns` that is a row of `to`. It has `rows`
 * such. */
static void update(sparse_cholesky *c, bu_matrix to, bu_matrix u, const int32_t *columns,
                   int32_t rows, double sign)
{
    if (u.rows == 1) {
        for (int32_t i = 0; i < rows; i++) {
            double *row = to.data + c->within[columns[i]] * to.ld;
            const double factor = sign * u.data[i];
            for (int64_t j = i; j < u.cols; j++)
                row[c->within[columns[j]]] += factor * u.data[j];
        }
        return;
    }
    int32_t *target = c->targets;
    for (int64_t j = 0; j < u.cols; j++)
        target[j] = c->within[columns[j]];
    const bool is_large = u.rows >= LEAST_DEPTH && rows >= LEAST_ROWS;
    if (is_large && target[u.cols - 1] - target[0] == u.cols - 1) {
        add_product(c, bu_columns(bu_rows(to, target[0], rows), target[0], u.cols), u, sign);
        return;
    }
    const bu_matrix product = {memset(c->product, 0, (size_t)(rows * u.cols) * sizeof(double)),
                               rows, u.cols, u.cols};
    if (is_large)
        add_product(c, product, u, sign);
    for (int32_t i = 0; i < rows; i++) {
        double *row = to.data + target[i] * to.ld, *sum = product.data + i * product.ld;
        for (int64_t p = 0; !is_large && p < u.rows; p++)
            add_multiple(sum + i, sign * u.data[p * u.ld + i], u.data + p * u.ld + i, u.cols - i);
        for (int64_t j = i; j < u.cols; j++)
            row[target[j]] += sum[j];
    }
}

/* Lists supernode d with the next one that it reaches. */
static void pass_on(sparse_cholesky *c, int32_t d)
{
    const supernode *n = &c->s.all[d];
    if (c->done[d] == n->columns)
        return;
    int32_t *list = &c->waiting[c->s.of_place[columns_of(c, n)[c->done[d]]]];
    c->next[d] = *list;
    *list = d;
}

/* Returns the flops. */
static double take_updates(sparse_cholesky *c, int32_t own)
{
    const supernode *n = &c->s.all[own];
    double flops = 0;
    for (int32_t d = c->waiting[own], next; d != NONE; d = next) {
        const supernode *from = &c->s.all[d];
        const int32_t *columns = columns_of(c, from) + c->done[d],
                      left = from->columns - c->done[d];
        const bool signs_differ = from->first < c->w->length && n->first >= c->w->length;
        int32_t rows = 1;
        while (rows < left && columns[rows] < n->first + n->rows)
            rows++;
        update(c, block_of(c, n), bu_columns(block_of(c, from), c->done[d], left), columns, rows,
               signs_differ ? 1 : -1);
        flops += 2.0 * from->rows * rows * left;
        next = c->next[d];
        c->done[d] += rows;
        pass_on(c, d);
    }
    return flops;
}

/* On entry, `inverse` has each pivot's least size. */
static void eliminate(sparse_cholesky *c, bu_matrix a, double *inverse)
{
    for (int64_t top = 0; top < a.rows; top += BLOCK) {
        const bu_matrix rest = bu_columns(a, top, a.cols - top),
                        block = bu_rows(rest, top, min64(BLOCK, a.rows - top));
        if (top)
            add_product(c, block, bu_rows(rest, 0, top), -1);
        for (int64_t r = 0; r < block.rows; r++) {
            double *row = block.data + r * block.ld;
            for (int64_t above = 0; above < r; above++)
                add_multiple(row + r, -block.data[above * block.ld + r],
                             block.data + above * block.ld + r, block.cols - r);
            const double factor = inverse[top + r] =
                row[r] > inverse[top + r] ? 1 / sqrt(row[r]) : 0;
            for (int64_t j = r; j < block.cols; j++)
                row[j] *= factor;
        }
    }
}

static void form_supernode(sparse_cholesky *c, const normal_terms *terms, const supernode *n)
{
    const bu_matrix a = block_of(c, n);
    memset(a.data, 0, (size_t)(a.rows * a.ld) * sizeof *a.data);
    for (int32_t j = 0; j < n->columns; j++)
        c->within[columns_of(c, n)[j]] = j;
    for (int32_t r = 0; r < n->rows; r++) {
        form_row(c, terms, n->first + r, a.data + r * a.ld);
        c->inverse[n->first + r] = (a.data[r * a.ld + r] *= 1 + RAISE) * DBL_EPSILON;
    }
}

int64_t sparse_cholesky_factorise(sparse_cholesky *c, const normal_terms *terms)
{
    double flops = 0;
    int64_t left_out = 0;
    memset(c->waiting, NONE, (size_t)c->s.count * sizeof *c->waiting);
    memset(c->inverse, 0, (size_t)c->nodes * sizeof *c->inverse);
    for (int32_t own = 0; own < c->s.count; own++) {
        const supernode *n = &c->s.all[own];
        if (flops > FLOPS_A_LOOK && lp_run_interrupted(terms->run, LP_BARRIER_PHASE))
            break;
        form_supernode(c, terms, n);
        flops = (flops > FLOPS_A_LOOK ? 0 : flops) + take_updates(c, own);
        eliminate(c, block_of(c, n), c->inverse + n->first);
        c->done[own] = n->rows;
        pass_on(c, own);
    }
    for (int32_t k = 0; k < c->nodes; k++)
        left_out += c->inverse[k] == 0;
    return left_out;
}

static void solve_forward(sparse_cholesky *c, const supernode *n)
{
    const int32_t *columns = columns_of(c, n);
    const double *row = c->values + n->values_at;
    double *x = c->x, *own = x + n->first, *sum = c->product;
    if (n->rows == 1) {
        const double known = *own *= c->inverse[n->first];
        for (int32_t j = 1; j < n->columns; j++)
            x[columns[j]] -= known * row[j];
        return;
    }
    memset(sum, 0, (size_t)n->columns * sizeof *sum);
    for (int32_t r = 0; r < n->rows; r++, row += n->columns) {
        own[r] = (own[r] - sum[r]) * c->inverse[n->first + r];
        add_multiple(sum + r + 1, own[r], row + r + 1, n->columns - r - 1);
    }
    for (int32_t j = n->rows; j < n->columns; j++)
        x[columns[j]] -= sum[j];
}

WIDEST_FUSED_VECTORS static double dot(const double *x, const double *y, int64_t count)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
    for (int64_t k = 0; k < count; k++)
        sum += x[k] * y[k];
    return sum;
}

static void solve_backward(sparse_cholesky *c, const supernode *n)
{
    const int32_t *columns = columns_of(c, n);
    const double *values = c->values + n->values_at;
    double *x = c->x, *known = c->product;
    if (n->rows == 1) {
        double sum = x[n->first];
        for (int32_t j = 1; j < n->columns; j++)
            sum -= values[j] * x[columns[j]];
        x[n->first] = sum * c->inverse[n->first];
        return;
    }
    for (int32_t j = n->rows; j < n->columns; j++)
        known[j] = x[columns[j]];
    for (int64_t r = n->rows - 1; r >= 0; r--)
        x[n->first + r] = known[r] = (x[n->first + r] - dot(values + r * n->columns + r + 1,
                                                            known + r + 1, n->columns - r - 1)) *
                                     c->inverse[n->first + r];
}

void sparse_cholesky_solve(sparse_cholesky *c, double *x)
{
    const int64_t length = c->w->length;
    for (int32_t k = 0; k < c->nodes; k++)
        c->x[k] = k < length ? x[c->entry_at[k]] : 0;
    for (const supernode *n = c->s.all; n < c->s.all + c->s.count; n++)
        solve_forward(c, n);
    for (int64_t k = length; k < c->nodes; k++)
        c->x[k] = -c->x[k];
    for (int32_t k = c->s.count - 1; k >= 0; k--)
        solve_backward(c, &c->s.all[k]);
    for (int32_t k = 0; k < length; k++)
        x[c->entry_at[k]] = c->x[k];
}
