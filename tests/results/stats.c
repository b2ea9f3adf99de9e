#include "results/stats.h"

#include "tests/testing.h"

TEST(a_summary_passes_over_nans)
{
    const summary s = summarize((double[]){4, NAN, 1, 2, 9}, 5);
    assert_true(s.count == 4 && s.median == 3 && s.least == 1 && s.most == 9);
    assert_true(isnan(summarize((double[]){NAN}, 1).median));
}

TEST(one_repeat_gives_no_interval)
{
    ratio_pool pool = {0};
    ratio_add(&pool, summarize((double[]){6}, 1), summarize((double[]){1, 4}, 2));
    const interval ratio = ratio_interval(pool, CONFIDENCE_95);
    CLOSE(ratio.value, 3, 1e-12);
    assert_true(isnan(ratio.low) && isnan(ratio.high));
}

static summary noisy_sample(uint64_t *random, double centre)
{
    double values[5];
    for (int i = 0; i < COUNT(values); i++) {
        const double radius = sqrt(-2 * log(1 - next_uniform(random)));
        values[i] = centre * exp(0.1 * radius * cos(2 * M_PI * next_uniform(random)));
    }
    return summarize(values, COUNT(values));
}

TEST(intervals_cover_the_truth_as_often_as_they_say)
{
    enum { TRIALS = 10000 };
    uint64_t random = 1;
    int covered[2] = {0};
    for (int t = 0; t < TRIALS; t++) {
        ratio_pool pool = {0};
        for (int cells = 0; cells <= t % 3; cells++)
            ratio_add(&pool, noisy_sample(&random, 2), noisy_sample(&random, 1));
        for (confidence level = CONFIDENCE_95; level <= CONFIDENCE_99; level++) {
            const interval ratio = ratio_interval(pool, level);
            covered[level] += ratio.low <= 2 && 2 <= ratio.high;
        }
    }
    assert_in_range(covered[CONFIDENCE_95], 9400, 9700);
    assert_in_range(covered[CONFIDENCE_99], 9850, 9970);
}

RUN(CASE(a_summary_passes_over_nans), CASE(one_repeat_gives_no_interval),
    CASE(intervals_cover_the_truth_as_often_as_they_say))
