#include "tests/planted.h"

#include "tests/problems.h"
#include "tests/testing.h"

static double signed_draw(uint64_t *random)
{
    return 2 * next_uniform(random) - 1;
}

static void fill_matrix(lp_problem *p, uint64_t *random, int features)
{
    for (int64_t i = 0; i < p->m; i++) {
        double *row = p->dense + i * p->ld;
        for (int64_t j = 0; j < p->n; j++)
            row[j] = features & WITH_SINGLETONS && j % 4 == 3   ? (j / 4 % p->m == i) * -2.5
                     : features & WITH_DUPLICATES && j % 4 == 1 ? -row[j - 1]
                     : features & MOSTLY_ZERO && pick(random, 1, (int)p->m) > 3
                         ? 0
                         : pick(random, -50, 50);
    }
}

/* Bounds of any kind that hold the value. Returns a multiplier that they allow. */
static double bound_around(double value, double *lower, double *upper, uint64_t *random,
                           bool is_tight)
{
    const int kind = pick(random, 0, 19);
    *lower = kind < 10 || kind > 15 ? value - (is_tight ? 0 : pick(random, 1, 9)) : -INFINITY;
    *upper = kind > 10 ? value + (is_tight ? 0 : pick(random, 1, 9)) : INFINITY;
    return kind == 10  ? 0
           : kind < 10 ? next_uniform(random)
           : kind > 15 ? signed_draw(random)
                       : -next_uniform(random);
}

void change_units(lp_problem *p, uint64_t *random)
{
    for (int64_t i = 0; i < p->m; i++) {
        const double unit = ldexp(1, pick(random, -12, 12));
        p->row_lower[i] *= unit;
        p->row_upper[i] *= unit;
        for (int64_t j = 0; j < p->n; j++)
            p->dense[i * p->ld + j] *= unit;
    }
}

lp_problem planted_problem(uint64_t seed, int m, int n, int features)
{
    lp_problem p;
    uint64_t random = seed;
    OK(lp_create(&p, m, n, &error));
    OK(lp_make_dense(&p, &error));
    fill_matrix(&p, &random, features);
    double *x = ARENA_NEW(&p.memory, double, n);
    for (int j = 0; j < n; j++) {
        x[j] = pick(&random, -3, 3);
        p.cost[j] =
            bound_around(x[j], &p.lower[j], &p.upper[j], &random, features & DEGENERATE && j % 8);
    }
    for (int i = 0; i < m; i++) {
        const double *row = p.dense + i * p.ld;
        double activity = 0;
        for (int j = 0; j < n; j++)
            activity += row[j] * x[j];
        const double y = bound_around(activity, &p.row_lower[i], &p.row_upper[i], &random,
                                      features & DEGENERATE && i % 2);
        if (features & MOSTLY_EQUATIONS && i % 3)
            p.row_lower[i] = p.row_upper[i] = activity;
        for (int j = 0; j < n; j++)
            p.cost[j] += y * row[j] / 50;
    }
    p.maximize = seed % 2;
    for (int j = 0; p.maximize && j < n; j++)
        p.cost[j] = -p.cost[j];
    return p;
}

void disturb(lp_problem *p, uint64_t seed)
{
    uint64_t random = seed;
    for (int64_t j = 0; j < p->n; j++)
        p->cost[j] = pick(&random, -9, 9);
    for (int64_t i = 0; seed % 2 && i < p->m; i++) {
        const double shift = pick(&random, -900, 900);
        p->row_lower[i] += shift;
        p->row_upper[i] += shift;
    }
}

lp_problem filter_problem(void)
{
    enum { TAPS = 197, PASSED = 1669, POINTS = 2835 };
    lp_problem p;
    OK(lp_create(&p, 2 * (int64_t)POINTS, TAPS + 1, &error));
    OK(lp_make_dense(&p, &error));
    for (int64_t i = 0; i < p.m; i++) {
        const int64_t at = i % POINTS;
        const double sign = i < POINTS ? 1 : -1,
                     x = at < PASSED ? 0.58895839 * (double)at / (PASSED - 1)
                                     : 0.60821817 + 0.39178183 * (double)(at - PASSED) /
                                                        (POINTS - PASSED - 1);
        for (int j = 0; j < TAPS; j++) {
            p.dense[i * p.ld + j] = sign * cos(M_PI * x * j);
            p.lower[j] = -INFINITY;
        }
        p.dense[i * p.ld + TAPS] = -1;
        p.row_upper[i] = at < PASSED ? sign : 0;
    }
    p.cost[TAPS] = 1;
    return p;
}

lp_problem long_problem(uint64_t seed, int kind)
{
    enum { SHORT = 12, LONG = 6000 };
    lp_problem p;
    OK(lp_create(&p, kind == TALL ? LONG : SHORT, kind == TALL ? SHORT : LONG, &error));
    OK(lp_make_dense(&p, &error));
    p.maximize = seed % 2;
    for (int64_t i = 0; i < p.m; i++) {
        for (int64_t j = 0; j < p.n; j++)
            p.dense[i * p.ld + j] = next_uniform(&seed) - 0.5;
        p.row_upper[i] = kind == BOXED ? 0 : 1 + next_uniform(&seed);
        p.row_lower[i] = kind == TALL ? -INFINITY : p.row_upper[i];
    }
    for (int64_t j = 0; j < p.n; j++) {
        p.cost[j] = (p.maximize ? -1 : 1) * (next_uniform(&seed) + (kind == WIDE ? 1 : -0.5));
        p.lower[j] = kind == TALL ? -INFINITY : kind == WIDE ? 0 : -0.3;
        p.upper[j] = kind == BOXED ? 0.7 : INFINITY;
    }
    return p;
}
