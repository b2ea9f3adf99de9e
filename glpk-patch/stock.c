/* SPDX-License-Identifier: GPL-3.0-or-later
 * Each runs with GLPK's default settings, and is factorised anew when GLPK's own limits say so. */
#include "glpk-patch/stock.h"

#include <glpk.h>
#include <stdlib.h>
#include <string.h>

#include "base/base.h"
#include "bfd.h"

typedef struct stock {
    bu_basis *basis;
    int m;
    BFD *bfd;
    int *rows; /* with `values`, a column that counts from 1 */
    double *values;
} stock;

static double bytes(int64_t m)
{
    return 300 * (double)m;
}

static bu_status create(int type, bu_basis *basis, int64_t m, void **state)
{
    enum { GLPK_MOST_ROWS = 100000000 };
    stock *s = NULL;
    if (m > GLPK_MOST_ROWS)
        return bu_scheme_fail(basis, BU_UNSUPPORTED, "GLPK takes at most 100000000 rows");
    if (!bu_scheme_reserve(basis, &s, 1, sizeof *s) ||
        !bu_scheme_reserve(basis, &s->rows, m + 1, sizeof *s->rows) ||
        !bu_scheme_reserve(basis, &s->values, m + 1, sizeof *s->values))
        return BU_NO_MEMORY;
    glp_bfcp settings;
    s->basis = basis;
    s->m = (int)m;
    s->bfd = bfd_create_it();
    bfd_get_bfcp(s->bfd, &settings);
    settings.type = type;
    bfd_set_bfcp(s->bfd, &settings);
    *state = s;
    return BU_OK;
}

static void destroy(void *state)
{
    int blocks;
    bfd_delete_it(((stock *)state)->bfd);
    glp_mem_usage(&blocks, NULL, NULL, NULL);
    if (!blocks)
        glp_free_env();
}

static double other_bytes(void *state)
{
    (void)state;
    size_t total;
    glp_mem_usage(NULL, NULL, &total, NULL);
    return (double)total;
}

static int give_column(void *columns, int j, int ind[], double val[])
{
    const bu_packed column = ((const bu_packed *)columns)[j - 1];
    for (int t = 0; t < column.count; t++) {
        ind[t + 1] = column.rows[t] + 1;
        val[t + 1] = column.values[t];
    }
    return (int)column.count;
}

static bu_status factorize(void *state, const bu_packed *columns)
{
    const stock *s = state;
    return bfd_factorize(s->bfd, s->m, give_column, (void *)columns) == 0 ? BU_OK : BU_SINGULAR;
}

/* GLPK counts from 1, and never touches element 0. */
static double *from_one(bu_sparse *x)
{
    x->count = BU_UNLISTED;
    return x->values - 1;
}

static void ftran(void *state, bu_sparse *x, int is_entering)
{
    (void)is_entering;
    bfd_ftran(((stock *)state)->bfd, from_one(x));
}

static void btran(void *state, bu_sparse *x)
{
    bfd_btran(((stock *)state)->bfd, from_one(x));
}

static int update(void *state, const bu_replacement *pivot)
{
    const stock *s = state;
    bu_step(s->basis, "update", 0, 0);
    const int count = give_column((void *)&pivot->column, 1, s->rows, s->values);
    const int flaw = bfd_update(s->bfd, (int)pivot->k + 1, count, s->rows, s->values);
    const bu_cause cause = flaw == BFD_ECHECK   ? BU_FOR_PIVOT_ERROR
                           : flaw == BFD_ELIMIT ? BU_FOR_LIMIT
                                                : BU_FOR_SMALL_PIVOT;
    return !flaw || bu_scheme_decline(s->basis, cause);
}

static const int types[] = {GLP_BF_LUF + GLP_BF_FT, GLP_BF_LUF + GLP_BF_BG, GLP_BF_LUF + GLP_BF_GR};

static bu_status create_ft(bu_basis *basis, int64_t m, void **state)
{
    return create(types[0], basis, m, state);
}
static bu_status create_cbg(bu_basis *basis, int64_t m, void **state)
{
    return create(types[1], basis, m, state);
}
static bu_status create_cgr(bu_basis *basis, int64_t m, void **state)
{
    return create(types[2], basis, m, state);
}

#define STOCK(creator)                                                                             \
    .version = BU_SCHEME_VERSION, .flags = BU_HOST_ONLY, .factors = &(const bu_factors)            \
    {                                                                                              \
        .bytes = bytes, .create = (creator), .factorize = factorize, .ftran = ftran,               \
        .btran = btran, .update = update, .other_bytes = other_bytes, .destroy = destroy           \
    }

static const bu_scheme schemes[COUNT(types)] = {
    {STOCK(create_ft), .name = "stock",
     .summary = "GLPK's own sparse LU, with Forrest-Tomlin; for glpk and replay"},
    {STOCK(create_cbg), .name = "stock-cbg",
     .summary = "the same with a Schur complement, by Bartels-Golub"},
    {STOCK(create_cgr), .name = "stock-cgr",
     .summary = "the same with a Schur complement, by Givens rotations"}};

const bu_scheme *stock_at(int i)
{
    return i < COUNT(schemes) ? &schemes[i] : NULL;
}

bool is_stock(const bu_scheme *scheme)
{
    return scheme && scheme->factors && scheme->factors->factorize == factorize;
}

const bu_scheme *stock_of(const bu_options *options)
{
    for (int i = 0; i < COUNT(schemes); i++)
        if (!options->scheme || (strcmp(options->scheme, schemes[i].name) == 0 &&
                                 !bu_registry_find(options->registry, options->scheme, NULL)))
            return &schemes[i];
    return NULL;
}

void stock_choose(glp_prob *lp, const bu_scheme *chosen)
{
    glp_bfcp settings;
    glp_get_bfcp(lp, &settings);
    settings.type = types[chosen - schemes];
    glp_set_bfcp(lp, &settings);
}
