#include "gen/gen.h"

#include <math.h>

#include "gen/draw.h"
#include "gen/sparse.h"

const char *const gen_family_names[GEN_FAMILIES] = {"signed",    "positive", "planted",
                                                    "staircase", "network",  "multicommodity"};

bu_status gen_set_columns(gen_spec *spec, bu_error *error)
{
    const int64_t usual =
        gen_is_sparse(spec->family) ? sparse_family_columns(spec->family, spec->m) : spec->m;
    if (gen_is_sparse(spec->family) && spec->n && spec->n != usual)
        return FAIL(error, BU_INVALID,
                    "--n does not apply to %s, which has %ld columns for %ld rows",
                    gen_family_names[spec->family], (long)usual, (long)spec->m);
    spec->n = spec->n ? spec->n : usual;
    if (spec->n > LP_LARGEST_DIMENSION)
        return FAIL(error, BU_INVALID, "%s with --m %ld has %ld columns, and the limit is %d",
                    gen_family_names[spec->family], (long)spec->m, (long)spec->n,
                    LP_LARGEST_DIMENSION);
    return BU_OK;
}

double gen_bytes(gen_spec spec)
{
    return gen_is_sparse(spec.family) ? sparse_family_bytes(spec) : lp_dense_bytes(spec.m, spec.n);
}

static double positive_integer(const gen_spec *spec, uint32_t word)
{
    return 1 + below(word, spec->family == GEN_POSITIVE ? 1000 : 99);
}

static double matrix_entry(const gen_spec *spec, uint32_t word)
{
    if (spec->family == GEN_POSITIVE)
        return positive_integer(spec, word);
    int32_t pick = (int32_t)below(word, 3 * 99);
    return (1 + pick % 99) * (pick < 99 ? -1 : 1);
}

/* One draw gives four neighbours in a row. */
static void entries(const void *source, int64_t i, int64_t first, int64_t count, double *values)
{
    for (int64_t j = first, end = first + count; j < end;) {
        philox4x32_ctr_t words = draw(source, MATRIX, i, j / 4);
        do
            values[j - first] = matrix_entry(source, words.v[j % 4]);
        while (++j < end && j % 4);
    }
}

/* A multiple of 2^-16 in [0, 1). Sums of such numbers times the entries are exact, and so the same
 * in any order and with or without fused multiply-adds. */
static double uniform(uint32_t word)
{
    return (word >> 16) * 0x1p-16;
}

static double planted_value(const gen_spec *spec, stream which, int64_t i)
{
    philox4x32_ctr_t words = draw(spec, which, i, 0);
    return words.v[0] & 1 ? uniform(words.v[1]) : 0;
}

/* b and c are rounded outwards from a primal and a dual point, so both problems are feasible. */
static bu_status plant(const gen_spec *spec, lp_problem *p, bu_error *error)
{
    double *x = ARENA_NEW(&p->memory, double, p->n), *row = ARENA_NEW(&p->memory, double, p->n);
    if (p->memory.failed)
        return OUT_OF_MEMORY(error);
    for (int64_t j = 0; j < p->n; j++)
        x[j] = planted_value(spec, PRIMAL, j);
    for (int64_t i = 0; i < p->m; i++) {
        double activity = 0, y = planted_value(spec, DUAL, i);
        entries(spec, i, 0, p->n, row);
        for (int64_t j = 0; j < p->n; j++) {
            activity += row[j] * x[j];
            p->cost[j] += row[j] * y;
        }
        p->row_upper[i] = ceil(fmax(activity, 1) + 100 * uniform(draw(spec, RHS, i, 0).v[0]));
    }
    for (int64_t j = 0; j < p->n; j++)
        p->cost[j] = floor(p->cost[j] - 100 * uniform(draw(spec, COST, j, 0).v[0]));
    return BU_OK;
}

bu_status gen_matrix(gen_spec spec, lp_problem *p, bu_error *error)
{
    gen_spec *kept = ARENA_NEW(&p->memory, gen_spec, 1);
    if (!kept)
        return OUT_OF_MEMORY(error);
    *kept = spec;
    p->entries = entries;
    p->source = kept;
    return BU_OK;
}

gen_spec gen_spec_of(const lp_problem *generated)
{
    return *(const gen_spec *)generated->source;
}

bu_status gen_problem(gen_spec spec, lp_problem *p, bu_error *error)
{
    TRY(lp_create(p, spec.m, spec.n, error));
    if (gen_is_sparse(spec.family))
        return sparse_family_fill(spec, p, error);
    TRY(gen_matrix(spec, p, error));
    const gen_spec *kept = p->source;
    p->maximize = true;
    if (spec.family == GEN_PLANTED)
        return plant(kept, p, error);
    for (int64_t i = 0; i < p->m; i++)
        p->row_upper[i] = positive_integer(kept, draw(kept, RHS, i, 0).v[0]);
    for (int64_t j = 0; j < p->n; j++)
        p->cost[j] = positive_integer(kept, draw(kept, COST, j, 0).v[0]);
    return BU_OK;
}
