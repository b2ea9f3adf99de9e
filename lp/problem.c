#include "lp/problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cores.h"

/* From this share of non-zeros on, a dense pass is faster than an indexed one. */
static const double DENSE_FROM = 0.25;

enum { ROWS_AT_ONCE = 8, AHEAD = 16 }; /* a cache line of a column; and columns to prefetch */

bu_status lp_create(lp_problem *p, int64_t m, int64_t n, bu_error *error)
{
    *p = (lp_problem){.m = m, .n = n, .tolerance = LP_DEFAULT_TOLERANCE};
    if (m < 0 || n < 0 || m > LP_LARGEST_DIMENSION || n > LP_LARGEST_DIMENSION)
        return FAIL(error, BU_INVALID, "a problem has 0 to %d rows and columns, not %ld by %ld",
                    LP_LARGEST_DIMENSION, (long)m, (long)n);
    TRY(require_host_memory((double)(2 * m + 3 * n) * sizeof(double), "the problem", error));
    p->cost = ARENA_NEW(&p->memory, double, n);
    p->lower = ARENA_NEW(&p->memory, double, n);
    p->upper = ARENA_NEW(&p->memory, double, n);
    p->row_lower = ARENA_NEW(&p->memory, double, m);
    p->row_upper = ARENA_NEW(&p->memory, double, m);
    if (p->memory.failed)
        return OUT_OF_MEMORY(error);
    for (int64_t j = 0; j < n; j++)
        p->upper[j] = INFINITY;
    for (int64_t i = 0; i < m; i++) {
        p->row_lower[i] = -INFINITY;
        p->row_upper[i] = INFINITY;
    }
    return BU_OK;
}

bu_status lp_check_tolerance(const char *name, double tolerance, bu_error *error)
{
    if (!(tolerance >= 0 && tolerance <= LP_LARGEST_TOLERANCE))
        return FAIL(error, BU_INVALID, "%s must be from 0 to %g, not %g", name,
                    LP_LARGEST_TOLERANCE, tolerance);
    return BU_OK;
}

static void drop_sparse(lp_problem *p)
{
    free(p->start);
    free(p->index);
    free(p->value);
    p->start = NULL;
    p->index = NULL;
    p->value = NULL;
}

void lp_destroy(lp_problem *p)
{
    if (!p->borrows_dense)
        free(p->dense);
    drop_sparse(p);
    names_free(&p->row_names);
    names_free(&p->column_names);
    arena_free(&p->memory);
    *p = (lp_problem){0};
}

bool lp_is_better_dense(const lp_problem *p)
{
    return (double)p->start[p->n] >= DENSE_FROM * (double)p->m * (double)p->n;
}

lp_core lp_core_of(const lp_problem *p)
{
    if (!p->start)
        return (lp_core){p->n, true};
    int64_t columns = 0, entries = 0;
    for (int64_t j = 0; j < p->n; j++) {
        const int64_t count = p->start[j + 1] - p->start[j];
        columns += count > 1;
        entries += count > 1 ? count : 0;
    }
    return (lp_core){columns, (double)entries >= DENSE_FROM * (double)p->m * (double)columns};
}

double lp_dense_bytes(int64_t m, int64_t n)
{
    return (double)m * (double)padded_length(n) * sizeof(double);
}

/* Turns `value` into all of A, column after column, so that the indices can go before the dense
 * form is written. That keeps the peak at twice the dense form. A failure changes nothing. */
static bool spread_columns(lp_problem *p)
{
    double *column = malloc((size_t)(p->m + 1) * sizeof *column);
    double *all = column ? realloc(p->value, (size_t)(p->m * p->n + 1) * sizeof *all) : NULL;
    for (int64_t j = p->n - 1; all && j >= 0; j--) {
        memset(column, 0, (size_t)p->m * sizeof *column);
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
            column[p->index[t]] = all[t];
        memcpy(all + j * p->m, column, (size_t)p->m * sizeof *column);
    }
    free(column);
    if (!all)
        return false;
    free(p->index);
    p->index = NULL;
    p->value = all;
    return true;
}

bu_status lp_make_dense(lp_problem *p, bu_error *error)
{
    if (p->dense)
        return BU_OK;
    const int64_t ld = padded_length(p->n);
    TRY(require_host_memory(lp_dense_bytes(p->m, p->n) * (p->start ? 2 : 1),
                            format_short("a dense %ld by %ld problem", (long)p->m, (long)p->n).text,
                            error));
    double *a = alloc_aligned((size_t)(p->m * ld) * sizeof *a);
    if (!a || (p->start && !spread_columns(p))) {
        free(a);
        return OUT_OF_MEMORY(error);
    }
#pragma omp parallel for num_threads(default_threads()) if (p->m * ld > 1000000)
    for (int64_t first = 0; first < p->m; first += ROWS_AT_ONCE) {
        const int64_t end = min64(p->m, first + ROWS_AT_ONCE);
        memset(a + first * ld, 0, (size_t)((end - first) * ld) * sizeof *a);
        for (int64_t i = first; p->entries && i < end; i++)
            p->entries(p->source, i, 0, p->n, a + i * ld);
        for (int64_t j = 0; p->start && j < p->n; j++) {
            __builtin_prefetch(p->value + min64(j + AHEAD, p->n - 1) * p->m + end - 1);
            for (int64_t i = first; i < end; i++)
                a[i * ld + j] = p->value[j * p->m + i];
        }
    }
    drop_sparse(p);
    p->entries = NULL;
    p->dense = a;
    p->ld = ld;
    return BU_OK;
}

int64_t lp_column(const lp_problem *p, int64_t j, int64_t *rows, double *values)
{
    int64_t count = 0;
    if (p->start) {
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++, count++) {
            rows[count] = p->index[t];
            values[count] = p->value[t];
        }
        return count;
    }
    for (int64_t i = 0; i < p->m; i++) {
        if (p->dense)
            values[count] = p->dense[i * p->ld + j];
        else
            p->entries(p->source, i, j, 1, &values[count]);
        rows[count] = i;
        count += values[count] != 0;
    }
    return count;
}

const double *lp_row(const lp_problem *p, int64_t i, double *buffer)
{
    if (p->dense)
        return p->dense + i * p->ld;
    p->entries(p->source, i, 0, p->n, buffer);
    return buffer;
}

void lp_add_shares(const lp_problem *p, double *values, int64_t count)
{
    if (p->ranks.sum && values)
        p->ranks.sum(values, count);
}

bool lp_all_agree(const lp_problem *p, bool holds)
{
    double objections = !holds;
    lp_add_shares(p, &objections, 1);
    return holds && objections == 0;
}

static const char *name_of(const name_set *names, char letter, int64_t i, short_text *buffer)
{
    if (i < names->count)
        return names_at(names, i);
    *buffer = format_short("%c%ld", letter, (long)i + 1);
    return buffer->text;
}

const char *lp_row_name(const lp_problem *p, int64_t i, short_text *buffer)
{
    return name_of(&p->row_names, 'R', i, buffer);
}
const char *lp_column_name(const lp_problem *p, int64_t j, short_text *buffer)
{
    return name_of(&p->column_names, 'C', j, buffer);
}
