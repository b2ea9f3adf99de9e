#include "lp/edit.h"

#include <stdlib.h>
#include <string.h>

/* Shares of non-zeros. A re-solve mostly reads a few rows and columns, which the dense form gives
 * at once, so it pays earlier than in a single solve. The gap keeps edits from going to and fro. */
static const double DENSE_FROM = 0.1, SPARSE_FROM = 0.05;

int64_t lp_count_entries(const lp_problem *p)
{
    int64_t filled = p->start ? p->start[p->n] : 0;
    for (int64_t i = 0; p->dense && i < p->m; i++)
        for (int64_t j = 0; j < p->n; j++)
            filled += p->dense[i * p->ld + j] != 0;
    return filled;
}

void lp_swap_matrices(lp_problem *a, lp_problem *b)
{
    const lp_problem kept = *a, *from[] = {b, &kept};
    lp_problem *to[] = {a, b};
    for (int k = 0; k < COUNT(to); k++) {
        to[k]->dense = from[k]->dense;
        to[k]->borrows_dense = from[k]->borrows_dense;
        to[k]->ld = from[k]->ld;
        to[k]->spare_rows = from[k]->spare_rows;
        to[k]->start = from[k]->start;
        to[k]->index = from[k]->index;
        to[k]->value = from[k]->value;
    }
}

bu_status lp_reserve_sparse(lp_problem *p, int64_t entries, bu_error *error)
{
    TRY(require_host_memory((double)entries * (sizeof *p->index + sizeof *p->value),
                            format_short("a matrix with %ld non-zeros", (long)entries).text,
                            error));
    p->start = calloc((size_t)p->n + 2, sizeof *p->start);
    p->index = malloc(((size_t)entries + 1) * sizeof *p->index);
    p->value = malloc(((size_t)entries + 1) * sizeof *p->value);
    return p->start && p->index && p->value ? BU_OK : OUT_OF_MEMORY(error);
}

static bu_status make_sparse(lp_problem *p, bu_error *error)
{
    lp_problem made = {.m = p->m, .n = p->n};
    const bu_status status = lp_reserve_sparse(&made, p->filled, error);
    for (int pass = 0; status == BU_OK && pass < 2; pass++) {
        for (int32_t i = 0; i < p->m; i++) {
            for (int64_t j = 0; j < p->n; j++) {
                const double entry = p->dense[i * p->ld + j];
                made.start[j + 2] += pass == 0 && entry != 0;
                if (pass == 0 || entry == 0)
                    continue;
                made.index[made.start[j + 1]] = i;
                made.value[made.start[j + 1]++] = entry;
            }
        }
        for (int64_t j = 0; pass == 0 && j < p->n; j++)
            made.start[j + 2] += made.start[j + 1];
    }
    if (status == BU_OK)
        lp_swap_matrices(p, &made);
    lp_destroy(&made);
    return status;
}

static bu_status take_form(lp_problem *p, bool is_dense, bu_error *error)
{
    return is_dense ? lp_make_dense(p, error) : p->dense ? make_sparse(p, error) : BU_OK;
}

static bool suits_dense(const lp_problem *p, int64_t filled, int64_t m, int64_t n)
{
    return (double)filled >= (p->dense ? SPARSE_FROM : DENSE_FROM) * (double)m * (double)n;
}

static void copy_dense(double *to, int64_t ld, const lp_problem *from)
{
    for (int64_t i = 0; i < from->m; i++)
        memcpy(to + i * ld, from->dense + i * from->ld, (size_t)from->n * sizeof *to);
}

/* Moves a dense A to memory of its own with room for so many rows and columns. */
static bu_status rehouse(lp_problem *p, int64_t rows, int64_t columns, bu_error *error)
{
    const double bytes = lp_dense_bytes(rows, columns);
    TRY(require_host_memory(
        bytes, format_short("a dense %ld by %ld problem", (long)rows, (long)columns).text, error));
    lp_problem made = {.dense = alloc_aligned((size_t)bytes),
                       .ld = padded_length(columns),
                       .spare_rows = rows - p->m};
    if (!made.dense)
        return OUT_OF_MEMORY(error);
    copy_dense(made.dense, made.ld, p);
    lp_swap_matrices(p, &made);
    lp_destroy(&made);
    return BU_OK;
}

bu_status lp_begin_edits(lp_problem *p, bu_error *error)
{
    p->filled = lp_count_entries(p);
    TRY(take_form(p, suits_dense(p, p->filled, p->m, p->n), error));
    return p->borrows_dense ? rehouse(p, p->m, p->n, error) : BU_OK;
}

static bu_status append_dense(lp_problem *p, bool of_rows, const lp_problem *more, bu_error *error)
{
    if (of_rows && more->m > p->spare_rows)
        TRY(rehouse(p, p->m + more->m + p->m / 2, p->n, error));
    if (!of_rows && p->n + more->n > p->ld)
        TRY(rehouse(p, p->m, p->n + more->n + p->n / 2, error));
    copy_dense(p->dense + (of_rows ? p->m * p->ld : p->n), p->ld, more);
    p->spare_rows -= of_rows ? more->m : 0;
    return BU_OK;
}

/* To the end of column `to` of p. */
static void copy_column(lp_problem *p, int64_t to, const lp_problem *from, int64_t j, int64_t top)
{
    for (int64_t t = from->start[j]; t < from->start[j + 1]; t++) {
        p->index[p->start[to + 1]] = (int32_t)(from->index[t] + top);
        p->value[p->start[to + 1]++] = from->value[t];
    }
}

static bu_status join_sparse(lp_problem *whole, const lp_problem *p, bool of_rows,
                             const lp_problem *more, bu_error *error)
{
    TRY(lp_reserve_sparse(whole, p->filled + more->filled, error));
    for (int64_t j = 0; j < whole->n; j++) {
        whole->start[j + 1] = whole->start[j];
        if (j < p->n)
            copy_column(whole, j, p, j, 0);
        if (of_rows || j >= p->n)
            copy_column(whole, j, more, of_rows ? j : j - p->n, of_rows ? p->m : 0);
    }
    return BU_OK;
}

enum { ROW_VECTORS = 2, VECTORS = 5 };

static double *vector_of(const lp_problem *p, int which)
{
    return (double *[VECTORS]){p->row_lower, p->row_upper, p->cost, p->lower, p->upper}[which];
}

/* p takes the shape and the vectors of `next`, and leaves it the memory of its own. */
static void take_vectors(lp_problem *p, lp_problem *next)
{
    const arena earlier = p->memory;
    p->m = next->m;
    p->n = next->n;
    p->cost = next->cost;
    p->lower = next->lower;
    p->upper = next->upper;
    p->row_lower = next->row_lower;
    p->row_upper = next->row_upper;
    p->memory = next->memory;
    next->memory = earlier;
}

static bu_status append_to_matrix(lp_problem *p, bool of_rows, lp_problem *more, lp_problem *next,
                                  bu_error *error)
{
    TRY(lp_create(next, p->m + (of_rows ? more->m : 0), p->n + (of_rows ? 0 : more->n), error));
    more->filled = lp_count_entries(more);
    const bool is_dense = suits_dense(p, p->filled + more->filled, next->m, next->n);
    TRY(take_form(p, is_dense, error));
    TRY(take_form(more, is_dense, error));
    if (is_dense)
        return append_dense(p, of_rows, more, error);
    TRY(join_sparse(next, p, of_rows, more, error));
    lp_swap_matrices(p, next);
    return BU_OK;
}

bu_status lp_append(lp_problem *p, bool of_rows, lp_problem *more, bu_error *error)
{
    lp_problem next;
    const bu_status status = append_to_matrix(p, of_rows, more, &next, error);
    for (int k = 0; status == BU_OK && k < VECTORS; k++) {
        const int64_t had = k < ROW_VECTORS ? p->m : p->n, has = k < ROW_VECTORS ? next.m : next.n;
        memcpy(vector_of(&next, k), vector_of(p, k), (size_t)had * sizeof(double));
        memcpy(vector_of(&next, k) + had, vector_of(more, k), (size_t)(has - had) * sizeof(double));
    }
    if (status == BU_OK) {
        p->filled += more->filled;
        take_vectors(p, &next);
    }
    lp_destroy(&next);
    return status;
}

/* A NULL `place` keeps all. `to` may be `from`. */
static void compact(double *to, const double *from, int64_t count, const int64_t *place)
{
    if (!place)
        memmove(to, from, (size_t)count * sizeof *to);
    for (int64_t k = 0; place && k < count; k++)
        if (place[k] >= 0)
            to[place[k]] = from[k];
}

static void delete_dense(lp_problem *p, bool of_rows, const int64_t *place)
{
    for (int64_t i = 0; i < p->m; i++) {
        const int64_t to = of_rows ? place[i] : i;
        p->spare_rows += to < 0;
        if (to >= 0)
            compact(p->dense + to * p->ld, p->dense + i * p->ld, p->n, of_rows ? NULL : place);
    }
}

static void delete_sparse(lp_problem *p, bool of_rows, const int64_t *place)
{
    for (int64_t j = 0, t = 0, kept = 0, columns = 0; j < p->n; j++) {
        const bool stays = of_rows || place[j] >= 0;
        for (const int64_t end = p->start[j + 1]; t < end; t++) {
            p->index[kept] = of_rows ? (int32_t)place[p->index[t]] : p->index[t];
            p->value[kept] = p->value[t];
            kept += stays && p->index[kept] >= 0;
        }
        if (stays)
            p->start[++columns] = kept;
    }
}

bu_status lp_delete(lp_problem *p, bool of_rows, const int64_t *place, bu_error *error)
{
    int64_t kept = 0;
    for (int64_t k = 0; k < (of_rows ? p->m : p->n); k++)
        kept += place[k] >= 0;
    lp_problem next;
    bu_status status = lp_create(&next, of_rows ? kept : p->m, of_rows ? p->n : kept, error);
    name_set *names = of_rows ? &p->row_names : &p->column_names, left = {0};
    for (int64_t k = 0; status == BU_OK && k < names->count; k++)
        if (place[k] >= 0 && names_add(&left, names_at(names, k)) < 0)
            status = OUT_OF_MEMORY(error);
    next.row_names = status == BU_OK ? *names : left; /* whichever is to go */
    if (status == BU_OK) {
        *names = left;
        (p->dense ? delete_dense : delete_sparse)(p, of_rows, place);
        for (int k = 0; k < VECTORS; k++)
            compact(vector_of(&next, k), vector_of(p, k), k < ROW_VECTORS ? p->m : p->n,
                    (k < ROW_VECTORS) == of_rows ? place : NULL);
        take_vectors(p, &next);
        p->filled = lp_count_entries(p);
    }
    lp_destroy(&next);
    return status;
}
