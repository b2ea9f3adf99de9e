#include "solve/model/grouping.h"

#include <math.h>
#include <string.h>

#include "base/cores.h"
#include "base/vectors.h"

/* The sums of a block of columns fit the L1 cache. */
enum { COLUMN_BLOCK = 512 };

/* Of each column: its non-zeros, the sum of their rows, and a random sum of its scaled entries. */
typedef struct survey {
    double *count, *rows, *hash;
} survey;

static double weight_of_row(const scaled_model *lp, int64_t i)
{
    uint64_t state = (uint64_t)i;
    return (1 + next_uniform(&state)) * lp->row_scale[i];
}

WIDEST_VECTORS static void survey_block(const scaled_model *lp, survey s, int64_t first,
                                        int64_t end)
{
    for (int64_t i = 0; i < lp->m; i++) {
        const double *row = lp->problem->dense + i * lp->problem->ld, weight = weight_of_row(lp, i);
#pragma omp simd
        for (int64_t j = first; j < end; j++) {
            s.count[j] += row[j] != 0 ? 1.0 : 0.0;
            s.rows[j] += row[j] != 0 ? (double)i : 0.0;
            s.hash[j] += weight * row[j];
        }
    }
}

static void survey_columns(const scaled_model *lp, survey s)
{
    const lp_problem *p = lp->problem;
    if (p->dense) {
        const int64_t block = min64(COLUMN_BLOCK, round_up(lp->n / p->threads + 1, 8));
#pragma omp parallel for num_threads(p->threads) if (lp->m * lp->n > WORTH_THREADS)
        for (int64_t first = 0; first < lp->n; first += block)
            survey_block(lp, s, first, min64(lp->n, first + block));
    }
    for (int64_t j = 0; j < lp->n; j++) {
        for (int64_t t = p->start ? p->start[j] : 0; p->start && t < p->start[j + 1]; t++) {
            s.count[j]++;
            s.rows[j] += p->index[t];
            s.hash[j] += weight_of_row(lp, p->index[t]) * p->value[t];
        }
        s.hash[j] *= lp->column_scale[j];
    }
}

/* The first column with the same hash but for its sign. Two that merely seem equal would only
 * spoil the start that the barrier method gives. `table` has `size` places, a power of two. */
static int64_t first_duplicate(const double *hash, int64_t j, int32_t *table, int64_t size)
{
    const double key = fabs(hash[j]);
    uint64_t bits;
    memcpy(&bits, &key, sizeof bits);
    for (uint64_t at = next_random(&bits);; at++) {
        int32_t *place = &table[at & (uint64_t)(size - 1)];
        if (!*place)
            *place = (int32_t)j + 1;
        if (*place == j + 1 || fabs(hash[*place - 1]) == key)
            return *place - 1;
    }
}

static bool is_equation(const scaled_model *lp, int64_t i)
{
    return lp->problem->row_lower[i] == lp->problem->row_upper[i];
}

/* Gives each column its group, and counts the groups and the members. */
static grouping assign_groups(const scaled_model *lp, survey s, int32_t *group, arena *work)
{
    const int64_t size = (int64_t)1 << (ilogb((double)lp->n + 1) + 2);
    int32_t *table = ARENA_NEW(work, int32_t, size);
    grouping g = {0};
    if (work->failed)
        return g;
    survey_columns(lp, s);
    for (int64_t j = 0; j < lp->n; j++) {
        const int64_t duplicate = s.count[j] > 1 ? first_duplicate(s.hash, j, table, size) : -1;
        group[j] = duplicate == j ? (int32_t)g.columns++ : duplicate >= 0 ? group[duplicate] : -1;
    }
    int64_t equations = 0;
    for (int64_t i = 0; i < lp->m; i++)
        equations += is_equation(lp, i);
    const bool has_constants = 2 * equations > lp->m;
    g.groups = g.columns + lp->m;
    g.leaders = has_constants ? g.columns : g.groups;
    g.members = lp->n + lp->m - (has_constants ? equations : 0);
    g.followers = g.members - g.leaders;
    return g;
}

static void set_follower(const grouping *g, int64_t k, int64_t variable, int64_t group,
                         double factor)
{
    g->variable[k] = (int32_t)variable;
    g->group[k] = (int32_t)group;
    g->factor[k] = factor;
}

static void list_members(const scaled_model *lp, survey s, const int32_t *group, const grouping *g)
{
    int64_t k = 0;
    for (int64_t j = 0, led = 0; j < lp->n; j++) {
        const int64_t i = (int64_t)s.rows[j];
        if (group[j] == led)
            g->leader[led++] = (int32_t)j;
        else if (group[j] < 0)
            set_follower(g, k++, j, g->columns + i,
                         s.hash[j] * lp->row_scale[i] / weight_of_row(lp, i));
        else
            set_follower(g, k++, j, group[j], s.hash[j] == s.hash[g->leader[group[j]]] ? 1 : -1);
    }
    for (int64_t i = 0; i < lp->m; i++) {
        if (g->leaders == g->groups)
            g->leader[g->columns + i] = (int32_t)(lp->n + i);
        else if (!is_equation(lp, i))
            set_follower(g, k++, lp->n + i, g->columns + i, 1);
    }
}

grouping group_variables(const scaled_model *lp, arena *memory)
{
    const int64_t n = lp->n;
    arena work = {0};
    const survey s = {ARENA_NEW(&work, double, n), ARENA_NEW(&work, double, n),
                      ARENA_NEW(&work, double, n)};
    int32_t *group = ARENA_NEW(&work, int32_t, n);
    grouping g = assign_groups(lp, s, group, &work);
    g.variable = ARENA_NEW(memory, int32_t, g.members);
    g.group = ARENA_NEW(memory, int32_t, g.followers);
    g.factor = ARENA_NEW(memory, double, g.followers);
    memory->failed |= work.failed;
    if (!memory->failed) {
        g.leader = g.variable + g.followers;
        list_members(lp, s, group, &g);
    }
    arena_free(&work);
    return g;
}

double constant_of_row(const grouping *g, const scaled_model *lp, int64_t i)
{
    return g->leaders < g->groups && is_equation(lp, i)
               ? -lp->problem->row_lower[i] * lp->row_scale[i]
               : 0;
}

void sum_by_group(const grouping *g, double *values)
{
    double *sums = values + g->followers;
    memset(sums + g->leaders, 0, (size_t)(g->groups - g->leaders) * sizeof *sums);
    for (int64_t k = 0; k < g->followers; k++)
        sums[g->group[k]] += g->factor[k] * values[k];
}

void spread_to_members(const grouping *g, double *prices)
{
    for (int64_t k = 0; k < g->followers; k++)
        prices[k] = g->factor[k] * prices[g->followers + g->group[k]];
}
