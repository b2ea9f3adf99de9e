#include "lp/copy.h"

#include <string.h>

#include "lp/edit.h"

static void copy_array(void *to, const void *from, int64_t count, size_t size)
{
    if (count)
        memcpy(to, from, (size_t)count * size);
}

static bool copy_names(name_set *to, const name_set *from)
{
    for (int64_t k = 0; k < from->count; k++)
        if (names_add(to, names_at(from, k)) < 0)
            return false;
    return true;
}

static bu_status copy_matrix(const lp_problem *p, lp_problem *copy, bu_error *error)
{
    copy->filled = lp_count_entries(p);
    if (p->dense) {
        TRY(lp_make_dense(copy, error));
        for (int64_t i = 0; i < p->m; i++)
            copy_array(copy->dense + i * copy->ld, p->dense + i * p->ld, p->n, sizeof(double));
        return BU_OK;
    }
    TRY(lp_reserve_sparse(copy, copy->filled, error));
    copy_array(copy->start, p->start, p->n + 1, sizeof *p->start);
    copy_array(copy->index, p->index, copy->filled, sizeof *p->index);
    copy_array(copy->value, p->value, copy->filled, sizeof *p->value);
    return BU_OK;
}

bu_status lp_copy(const lp_problem *p, lp_problem *copy, bu_error *error)
{
    TRY(lp_create(copy, p->m, p->n, error));
    copy->maximize = p->maximize;
    copy->offset = p->offset;
    copy->tolerance = p->tolerance;
    copy_array(copy->cost, p->cost, p->n, sizeof(double));
    copy_array(copy->lower, p->lower, p->n, sizeof(double));
    copy_array(copy->upper, p->upper, p->n, sizeof(double));
    copy_array(copy->row_lower, p->row_lower, p->m, sizeof(double));
    copy_array(copy->row_upper, p->row_upper, p->m, sizeof(double));
    if (!copy_names(&copy->row_names, &p->row_names) ||
        !copy_names(&copy->column_names, &p->column_names))
        return OUT_OF_MEMORY(error);
    return copy_matrix(p, copy, error);
}

static void transpose_dense(const lp_problem *p, lp_problem *rows)
{
    for (int64_t i = 0, t = 0; i < p->m; rows->start[++i] = t) {
        for (int32_t j = 0; j < p->n; j++) {
            rows->index[t] = j;
            rows->value[t] = p->dense[i * p->ld + j];
            t += rows->value[t] != 0;
        }
    }
}

static void transpose_sparse(const lp_problem *p, lp_problem *rows)
{
    for (int64_t t = 0; t < p->start[p->n]; t++)
        rows->start[p->index[t] + 2]++;
    for (int64_t i = 0; i < p->m; i++)
        rows->start[i + 2] += rows->start[i + 1];
    for (int32_t j = 0; j < p->n; j++) {
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++) {
            const int64_t at = rows->start[p->index[t] + 1]++;
            rows->index[at] = j;
            rows->value[at] = p->value[t];
        }
    }
}

bu_status lp_transpose(const lp_problem *p, lp_problem *rows, bu_error *error)
{
    TRY(lp_create(rows, p->n, p->m, error));
    TRY(lp_reserve_sparse(rows, lp_count_entries(p), error));
    (p->dense ? transpose_dense : transpose_sparse)(p, rows);
    return BU_OK;
}
