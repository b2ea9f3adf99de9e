/* The yardsticks, on a CPU device whose clock is made up. */
#include "runs/sweep/yardstick.h"

#include "tests/testing.h"

enum { ORDER = 1000 }; /* at which a sample is one pass */

static bu_device_ops scripted;
static int samples, best_way;

static bu_device *open_with_clock(double (*between)(bu_device *, int, int))
{
    bu_device *device;
    OK(bu_device_open(&(bu_options){sizeof(bu_options), .device = "cpu"}, &device, &error));
    scripted = *device->ops;
    scripted.between = between;
    device->ops = &scripted;
    return device;
}

static double one_second_with_outliers(bu_device *device, int earlier, int later)
{
    (void)device, (void)earlier, (void)later;
    samples++;
    return samples % 8 == 3 ? 0.5 : samples % 8 == 6 ? 4 : 1;
}

TEST(no_lucky_or_slow_sample_moves_the_gemm_yardstick)
{
    bu_device *device = open_with_clock(one_second_with_outliers);
    CLOSE(measure_gemm(device, 400), 2e-9 * pow(400, 3), 1e-12);
    device->ops->close(device);
}

static double by_way(bu_device *device, int earlier, int later)
{
    (void)earlier, (void)later;
    return device->copy_way == best_way ? 1 : 1.7;
}

TEST(the_copy_yardstick_is_the_fastest_way_of_copying)
{
    bu_device *device = open_with_clock(by_way);
    assert_true(arithmetic_of(device)->copy_ways > 1);
    for (best_way = 0; best_way < arithmetic_of(device)->copy_ways; best_way++)
        CLOSE(measure_copy(device, ORDER, 1e9), 1, 1e-12);
    best_way = 0;
    CLOSE(measure_copy(device, 2L * ORDER, bu_matrix_bytes(ORDER, 2L * ORDER)), 2, 1e-12);
    device->ops->close(device);
}

RUN(CASE(no_lucky_or_slow_sample_moves_the_gemm_yardstick),
    CASE(the_copy_yardstick_is_the_fastest_way_of_copying))
