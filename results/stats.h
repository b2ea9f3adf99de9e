/* Summaries of repeated measurements, and ratios between them. */
#ifndef RESULTS_STATS_H
#define RESULTS_STATS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct summary {
    int64_t count;
    double median, least, most;    /* NaN without values */
    double log_mean, log_variance; /* the variance is NaN below two values */
    bool is_disturbed;             /* some value is from a run on busy cores */
} summary;

/* Passes over NaNs, and reorders the values. */
summary summarize(double *values, int64_t count);

/* Half the range over the median; NaN below two values. */
double summary_spread(summary s);

/* The geometric mean of ratios between independent samples. A zeroed one is empty. */
typedef struct ratio_pool {
    int64_t count;
    double log_sum, variance, variance_spread;
    bool is_disturbed;
} ratio_pool;

/* Adds top / bottom, if both have positive values. */
void ratio_add(ratio_pool *pool, summary top, summary bottom);

typedef struct interval {
    double value, low, high; /* the ends are NaN if some sample has one value only */
    bool is_disturbed;       /* it rests on a run on busy cores */
} interval;

typedef enum confidence { CONFIDENCE_95, CONFIDENCE_99 } confidence;

/* Welch's interval, on logarithms. */
interval ratio_interval(ratio_pool pool, confidence level);

/* The geometric mean of ratios that are themselves the samples. It reorders them. */
interval mean_of_ratios(double *ratios, int64_t count, confidence level);

#endif
