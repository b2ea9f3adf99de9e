/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "glpk-patch/columns.h"

#include <math.h>
#include <stdlib.h>

typedef struct entry {
    int64_t row;
    double value;
} entry;

struct sparse_column {
    int64_t count, capacity;
    double largest;
    entry *entries;
};

bool sparse_basis_create(sparse_basis *b, int64_t m)
{
    *b = (sparse_basis){m, calloc((size_t)m, sizeof *b->columns),
                        calloc((size_t)m, sizeof *b->spread)};
    return b->columns && b->spread;
}

void sparse_basis_destroy(sparse_basis *b)
{
    for (int64_t k = 0; b->columns && k < b->m; k++)
        free(b->columns[k].entries);
    free(b->columns);
    free(b->spread);
    *b = (sparse_basis){0};
}

bool sparse_basis_set(sparse_basis *b, int64_t k, glpk_column column)
{
    struct sparse_column *c = &b->columns[k];
    if (!grow_array(&c->entries, &c->capacity, column.count, sizeof(entry)))
        return false;
    c->count = column.count;
    c->largest = 0;
    for (int t = 0; t < column.count; t++) {
        c->entries[t] = (entry){column.rows[t + 1] - 1, column.values[t + 1]};
        c->largest = worse(c->largest, fabs(column.values[t + 1]));
    }
    return true;
}

bool sparse_basis_holds(sparse_basis *b, int64_t k, glpk_column column)
{
    const struct sparse_column *c = &b->columns[k];
    bool same = c->count == column.count;
    for (int64_t t = 0; t < c->count; t++)
        b->spread[c->entries[t].row] = c->entries[t].value;
    for (int t = 1; same && t <= column.count; t++)
        same = b->spread[column.rows[t] - 1] == column.values[t];
    for (int64_t t = 0; t < c->count; t++)
        b->spread[c->entries[t].row] = 0;
    return same;
}

int64_t sparse_basis_column(void *b, int64_t k, int64_t *rows, double *values)
{
    const struct sparse_column *c = &((const sparse_basis *)b)->columns[k];
    for (int64_t t = 0; t < c->count; t++) {
        rows[t] = c->entries[t].row;
        values[t] = c->entries[t].value;
    }
    return c->count;
}

double sparse_basis_norm(const sparse_basis *b)
{
    double norm = 0;
    for (int64_t k = 0; k < b->m; k++) {
        double sum = 0;
        for (int64_t t = 0; t < b->columns[k].count; t++)
            sum += fabs(b->columns[k].entries[t].value);
        norm = worse(norm, sum);
    }
    return norm;
}

double sparse_basis_subtract(const sparse_basis *b, const double *x, double *r)
{
    enum { AHEAD = 16 };
    double largest = 0;
    for (int64_t k = 0; k < b->m; k++) {
        const struct sparse_column *c = &b->columns[k];
        /* Each column is a block of its own, and the inverse has pushed them out of the cache. */
        if (k + AHEAD < b->m)
            __builtin_prefetch(c[AHEAD].entries);
        if (x[k] == 0)
            continue;
        for (int64_t t = 0; t < c->count; t++)
            r[c->entries[t].row] -= c->entries[t].value * x[k];
        largest = worse(largest, c->largest * fabs(x[k]));
    }
    return largest;
}

double sparse_basis_subtract_t(const sparse_basis *b, const double *x, double *r)
{
    double largest = 0;
    for (int64_t k = 0; k < b->m; k++) {
        const struct sparse_column *c = &b->columns[k];
        double sum = 0, size = 0;
        for (int64_t t = 0; t < c->count; t++) {
            const double term = c->entries[t].value * x[c->entries[t].row];
            sum += term;
            size = fabs(term) > size ? fabs(term) : size;
        }
        r[k] -= sum;
        largest = size > largest ? size : largest;
    }
    return largest;
}
