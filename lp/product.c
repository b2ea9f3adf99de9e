#include "lp/product.h"

#include <float.h>
#include <string.h>

#include "base/vectors.h"

enum {
    LONE_ENTRY_COST = 8, /* computing one entry alone costs about as much as this many in a row */
    LANES = 8            /* partial sums of a row; fixed, so that every CPU gets the same bits */
};

/* The columns in which a vector is not zero, and work space to read them from a row. */
typedef struct support {
    int64_t count, *column;
    bool is_whole; /* it has the zeros too, since they are too few to repay a gather */
    double *row;
} support;

static support make_support(const lp_problem *p, arena *memory)
{
    return (support){.column = ARENA_NEW(memory, int64_t, p->n + LANES),
                     .row = ARENA_NEW(memory, double, p->n)};
}

/* Scattered entries of a stored A cost a cache miss each, so they repay threads early. */
static int threads_for(const lp_problem *p, int64_t entries)
{
    enum { ENTRIES_A_THREAD = 20000 };
    return p->dense ? (int)max64(1, min64(p->threads, entries / ENTRIES_A_THREAD)) : 1;
}

/* Such a column is cheaper to add by itself than to look for in every row. */
static bool is_apart(const lp_problem *p, int64_t j)
{
    return p->only_row && p->only_row[j] >= 0;
}

/* Row i of an A that is not sparse. Only its entries in the support are sure to be there. */
static const double *row_on(const lp_problem *p, int64_t i, const support *used)
{
    if (p->dense || used->count * LONE_ENTRY_COST >= p->n)
        return lp_row(p, i, used->row);
    for (int64_t u = 0; u < used->count; u++)
        p->entries(p->source, i, used->column[u], 1, used->row + used->column[u]);
    return used->row;
}

static void multiply_rows(const lp_problem *p, const double *x, support used, double *y)
{
    for (int64_t j = 0; j < p->n; j++)
        if (x[j] != 0 && !is_apart(p, j))
            used.column[used.count++] = j;
#pragma omp parallel for num_threads(threads_for(p, p->m *used.count))
    for (int64_t i = p->ranks.rank; i < p->m; i += lp_row_step(p)) {
        const double *row = row_on(p, i, &used);
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int64_t u = 0; u < used.count; u++)
            sum += row[used.column[u]] * x[used.column[u]];
        y[i] = sum;
    }
    for (int64_t j = 0; p->only_row && j < p->n; j++)
        if (x[j] != 0 && is_apart(p, j))
            y[p->only_row[j]] += p->dense[p->only_row[j] * p->ld + j] * x[j];
    lp_add_shares(p, y, p->m);
}

bool lp_multiply(const lp_problem *p, const double *x, double *y)
{
    memset(y, 0, (size_t)p->m * sizeof *y);
    for (int64_t j = 0; p->start && j < p->n; j++)
        for (int64_t t = p->start[j]; x[j] != 0 && t < p->start[j + 1]; t++)
            y[p->index[t]] += p->value[t] * x[j];
    if (p->start)
        return true;
    arena memory = {0};
    const support used = make_support(p, &memory);
    const bool sound = lp_all_agree(p, !memory.failed);
    if (sound)
        multiply_rows(p, x, used, y);
    arena_free(&memory);
    return sound;
}

WIDEST_VECTORS static void add_row(double *restrict y, const double *restrict row, double factor,
                                   int64_t n)
{
    for (int64_t j = 0; j < n; j++)
        y[j] += row[j] * factor;
}

bool lp_multiply_t(const lp_problem *p, const double *x, double *y)
{
    memset(y, 0, (size_t)p->n * sizeof *y);
    for (int64_t j = 0; p->start && j < p->n; j++)
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
            y[j] += p->value[t] * x[p->index[t]];
    if (p->start)
        return true;
    arena memory = {0};
    double *buffer = ARENA_NEW(&memory, double, p->n);
    const bool sound = lp_all_agree(p, !memory.failed);
    for (int64_t i = p->ranks.rank; sound && i < p->m; i += lp_row_step(p))
        if (x[i] != 0)
            add_row(y, lp_row(p, i, buffer), x[i], p->n);
    arena_free(&memory);
    lp_add_shares(p, y, p->n);
    return sound;
}

/* Running sums, side by side: their rounded values, what the roundings lost, and their terms. */
typedef struct running {
    double *sum, *lost, *terms;
} running;

static running make_running(int64_t count, double *terms, arena *memory)
{
    memset(terms, 0, (size_t)count * sizeof *terms);
    return (running){ARENA_NEW(memory, double, count), ARENA_NEW(memory, double, count), terms};
}

static inline void accumulate(running r, int64_t k, double a, dd x)
{
    const double product = a * x.hi;
    const dd sum = dd_sum(r.sum[k], product);
    r.sum[k] = sum.hi;
    r.lost[k] += sum.lo + fma(a, x.lo, fma(a, x.hi, -product));
    r.terms[k] += larger(fabs(product), smaller(smaller(fabs(a), fabs(x.hi)), DBL_MIN));
}

WIDEST_FUSED_VECTORS static void accumulate_sparse(const lp_problem *p, const dd *x, running r)
{
    for (int64_t j = 0; j < p->n; j++)
        for (int64_t t = p->start[j]; x[j].hi != 0 && t < p->start[j + 1]; t++)
            accumulate(r, p->index[t], p->value[t], x[j]);
}

WIDEST_FUSED_VECTORS static void multiply_sparse_t(const lp_problem *p, const dd *x, dd *y,
                                                   double *terms)
{
    for (int64_t j = 0; j < p->n; j++) {
        double sum = 0, lost = 0, size = 0;
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++)
            if (x[p->index[t]].hi != 0)
                accumulate((running){&sum, &lost, &size}, 0, p->value[t], x[p->index[t]]);
        y[j] = dd_sum(sum, lost);
        terms[j] = size;
    }
}

static inline dd add_lanes(const running r, double *terms)
{
    dd total = {0, 0};
    for (int k = 0; k < LANES; k++) {
        const dd more = dd_sum(total.hi, r.sum[k]);
        total = (dd){more.hi, total.lo + more.lo + r.lost[k]};
        *terms += r.terms[k];
    }
    return total;
}

/* The arrays are padded with zeros to whole lanes. */
WIDEST_FUSED_VECTORS static dd dot(const double *row, const support *used, const double *hi,
                                   const double *lo, double *terms)
{
    double sum[LANES] = {0}, lost[LANES] = {0}, size[LANES] = {0};
    const running r = {sum, lost, size};
    int64_t u = 0;
    for (; used->is_whole && u + LANES <= used->count; u += LANES) {
#pragma omp simd
        for (int k = 0; k < LANES; k++)
            accumulate(r, k, row[u + k], (dd){hi[u + k], lo[u + k]});
    }
    for (; u < used->count; u += LANES) {
#pragma omp simd
        for (int k = 0; k < LANES; k++)
            accumulate(r, k, row[used->column[u + k]], (dd){hi[u + k], lo[u + k]});
    }
    return add_lanes(r, terms);
}

static bool accumulate_rows(const lp_problem *p, const dd *x, running r, arena *memory)
{
    support used = make_support(p, memory);
    double *hi = ARENA_NEW(memory, double, p->n + LANES),
           *lo = ARENA_NEW(memory, double, p->n + LANES);
    if (!lp_all_agree(p, !memory->failed))
        return false;
    int64_t filled = 0;
    for (int64_t j = 0; j < p->n; j++)
        filled += x[j].hi != 0;
    used.is_whole = 2 * filled > p->n && !p->only_row;
    for (int64_t j = 0; j < p->n; j++) {
        if ((x[j].hi == 0 || is_apart(p, j)) && !used.is_whole)
            continue;
        hi[used.count] = x[j].hi;
        lo[used.count] = x[j].lo;
        used.column[used.count++] = j;
    }
#pragma omp parallel for num_threads(threads_for(p, p->m *used.count))
    for (int64_t i = p->ranks.rank; i < p->m; i += lp_row_step(p)) {
        const dd sum = dot(row_on(p, i, &used), &used, hi, lo, &r.terms[i]);
        r.sum[i] = sum.hi;
        r.lost[i] = sum.lo;
    }
    for (int64_t j = 0; p->only_row && j < p->n; j++)
        if (x[j].hi != 0 && is_apart(p, j))
            accumulate(r, p->only_row[j], p->dense[p->only_row[j] * p->ld + j], x[j]);
    /* Each row has one owner, so these sums are exact. */
    lp_add_shares(p, r.sum, p->m);
    lp_add_shares(p, r.lost, p->m);
    lp_add_shares(p, r.terms, p->m);
    return true;
}

bool lp_multiply_dd(const lp_problem *p, const dd *x, dd *y, double *terms)
{
    arena memory = {0};
    const running r = make_running(p->m, terms, &memory);
    const bool sound =
        p->start ? lp_all_agree(p, !memory.failed) : accumulate_rows(p, x, r, &memory);
    if (sound && p->start)
        accumulate_sparse(p, x, r);
    for (int64_t i = 0; sound && i < p->m; i++)
        y[i] = dd_sum(r.sum[i], r.lost[i]);
    arena_free(&memory);
    return sound;
}

WIDEST_FUSED_VECTORS static void accumulate_row(running r, const double *row, dd factor,
                                                int64_t first, int64_t end)
{
#pragma omp simd
    for (int64_t j = first; j < end; j++)
        accumulate(r, j, row[j], factor);
}

/* Each thread takes blocks of columns, whose sums stay in its L1 cache. */
static void accumulate_columns(const lp_problem *p, const dd *x, running r, double *buffer)
{
    enum { WIDEST_BLOCK = 1024 };
    int64_t filled = 0;
    for (int64_t i = 0; i < p->m; i++)
        filled += x[i].hi != 0;
    const int threads = threads_for(p, filled * p->n);
    const int64_t blocks = p->dense ? round_up(p->n / WIDEST_BLOCK + 1, threads) : 1,
                  width = round_up(p->n / blocks + 1, LANES);
#pragma omp parallel for num_threads(threads)
    for (int64_t first = 0; first < p->n; first += width)
        for (int64_t i = p->ranks.rank; i < p->m; i += lp_row_step(p))
            if (x[i].hi != 0)
                accumulate_row(r, lp_row(p, i, buffer), x[i], first, min64(p->n, first + width));
}

/* A sum over the processes would round, so each one's part goes round by itself. */
static void join_shares(const lp_problem *p, running r, double *buffer, dd *y)
{
    lp_add_shares(p, r.lost, p->n);
    lp_add_shares(p, r.terms, p->n);
    for (int64_t j = 0; j < p->n; j++)
        y[j] = dd_of(r.lost[j]);
    for (int rank = 0; rank < lp_row_step(p); rank++) {
        for (int64_t j = 0; j < p->n; j++)
            buffer[j] = rank == p->ranks.rank ? r.sum[j] : 0;
        lp_add_shares(p, buffer, p->n);
        for (int64_t j = 0; j < p->n; j++)
            y[j] = dd_add(y[j], dd_of(buffer[j]));
    }
}

bool lp_multiply_t_dd(const lp_problem *p, const dd *x, dd *y, double *terms)
{
    if (p->start) {
        multiply_sparse_t(p, x, y, terms);
        return true;
    }
    arena memory = {0};
    const running r = make_running(p->n, terms, &memory);
    double *buffer = ARENA_NEW(&memory, double, p->n);
    const bool sound = lp_all_agree(p, !memory.failed);
    if (sound) {
        accumulate_columns(p, x, r, buffer);
        join_shares(p, r, buffer, y);
    }
    arena_free(&memory);
    return sound;
}

static lp_sums sums_of(const lp_problem *p, bool transposed, const double *x, arena *memory)
{
    const int64_t in = transposed ? p->m : p->n, out = transposed ? p->n : p->m;
    const lp_sums sums = {ARENA_NEW(memory, dd, out), ARENA_NEW(memory, double, out)};
    dd *widened = ARENA_NEW(memory, dd, in);
    for (int64_t k = 0; !memory->failed && k < in; k++)
        widened[k] = dd_of(x[k]);
    memory->failed =
        !lp_all_agree(p, !memory->failed) ||
        !(transposed ? lp_multiply_t_dd : lp_multiply_dd)(p, widened, sums.value, sums.terms);
    DISCARD(widened, in);
    return sums;
}

lp_sums lp_activities(const lp_problem *p, const double *x, arena *memory)
{
    return sums_of(p, false, x, memory);
}

lp_sums lp_reduced_costs(const lp_problem *p, const double *cost, const double *y, arena *memory)
{
    const lp_sums sums = sums_of(p, true, y, memory);
    for (int64_t j = 0; !memory->failed && j < p->n; j++) {
        sums.value[j] = dd_subtract(dd_of(cost ? cost[j] : 0), sums.value[j]);
        sums.terms[j] += cost ? fabs(cost[j]) : 0;
    }
    return sums;
}

double lp_objective(const lp_problem *p, const double *x)
{
    dd sum = dd_of(p->offset);
    for (int64_t j = 0; j < p->n; j++)
        sum = dd_add(sum, dd_multiply(dd_of(p->cost[j]), dd_of(x[j])));
    return sum.hi;
}
