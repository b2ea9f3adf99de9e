#include "results/stats.h"

#include <math.h>
#include <stdlib.h>

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

summary summarize(double *values, int64_t count)
{
    int64_t n = 0;
    for (int64_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[n++] = values[i];
    if (n == 0)
        return (summary){.count = 0,
                         .median = NAN,
                         .least = NAN,
                         .most = NAN,
                         .log_mean = NAN,
                         .log_variance = NAN};
    qsort(values, (size_t)n, sizeof *values, ascending);
    summary s = {.count = n,
                 .median = (values[(n - 1) / 2] + values[n / 2]) / 2,
                 .least = values[0],
                 .most = values[n - 1],
                 .log_mean = 0,
                 .log_variance = n > 1 ? 0 : NAN};
    for (int64_t i = 0; i < n; i++)
        s.log_mean += log(values[i]) / (double)n;
    for (int64_t i = 0; n > 1 && i < n; i++)
        s.log_variance += pow(log(values[i]) - s.log_mean, 2) / (double)(n - 1);
    return s;
}

double summary_spread(summary s)
{
    return s.count > 1 ? (s.most - s.least) / 2 / s.median : NAN;
}

static void add_uncertainty(ratio_pool *pool, summary s)
{
    double variance = s.log_variance / (double)s.count;
    pool->variance += variance;
    pool->is_disturbed |= s.is_disturbed;
    if (s.count > 1)
        pool->variance_spread += variance * variance / (double)(s.count - 1);
}

void ratio_add(ratio_pool *pool, summary top, summary bottom)
{
    if (!isfinite(top.log_mean) || !isfinite(bottom.log_mean))
        return;
    pool->count++;
    pool->log_sum += top.log_mean - bottom.log_mean;
    add_uncertainty(pool, top);
    add_uncertainty(pool, bottom);
}

/* Student's two-sided quantile, for the nearest tabulated degrees of freedom at or below. */
static double student(double freedom, confidence level)
{
    static const double table[][3] = {{1, 12.71, 63.66},  {2, 4.303, 9.925},  {3, 3.182, 5.841},
                                      {4, 2.776, 4.604},  {5, 2.571, 4.032},  {6, 2.447, 3.707},
                                      {8, 2.306, 3.355},  {10, 2.228, 3.169}, {15, 2.131, 2.947},
                                      {30, 2.042, 2.750}, {120, 1.980, 2.617}};
    size_t row = 0;
    while (row + 1 < sizeof table / sizeof table[0] && table[row + 1][0] <= freedom + 1e-9)
        row++;
    return table[row][1 + level];
}

interval ratio_interval(ratio_pool pool, confidence level)
{
    if (pool.count == 0)
        return (interval){NAN, NAN, NAN, false};
    double freedom = pool.variance > 0 ? pool.variance * pool.variance / pool.variance_spread : 1;
    double mean = pool.log_sum / (double)pool.count,
           half = student(freedom, level) * sqrt(pool.variance) / (double)pool.count;
    return (interval){exp(mean), exp(mean - half), exp(mean + half), pool.is_disturbed};
}

interval mean_of_ratios(double *ratios, int64_t count, confidence level)
{
    ratio_pool pool = {0};
    ratio_add(&pool, summarize(ratios, count), summarize((double[]){1, 1}, 2));
    return ratio_interval(pool, level);
}
