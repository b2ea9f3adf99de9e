/* A device's pricing and ratio test, and with them the check of all its operations. */
#include "runs/check/twins.h"

static void put(twin_maker *t, twin where, int64_t i, int64_t j, double value)
{
    *at(where, i, j) = value;
    bu_fill(t->pool.device, bu_span(bu_row(where.device, i).data + j, 1), value);
}

/* With the first of two equal minima wherever it lies, or under Bland's rule the first that may
 * enter. */
static bool prices(twin_maker *t, twin a, bu_search search, bool takes_first)
{
    enum { GAIN, NONBASIC, Y, REDUCED, COLUMN, VECTORS };
    const int64_t m = a.host.rows, n = a.host.cols,
                  planted = (int64_t)(next_random(&t->random) % (uint64_t)n);
    const twin w = random_twin(t, VECTORS, n + m);
    double *work = bu_pool_vector(&t->pool, 2 * m + 1);
    if (t->memory.failed || !w.device.data || !work)
        return false;
    for (int64_t j = 0; j < n + m; j++)
        *at(w, NONBASIC, j) = j == planted || j == n - 1 || *at(w, NONBASIC, j) != 0;
    *at(w, GAIN, planted) = *at(w, GAIN, n - 1) = -1e30;
    bu_upload(t->pool.device, w.device.data, w.host.data, VECTORS * w.host.ld);
    t->pool.device->ops->price(t->pool.device,
                               &(bu_pricing){.a = a.device,
                                             .gain = bu_row(w.device, GAIN).data,
                                             .nonbasic = bu_row(w.device, NONBASIC).data,
                                             .y = bu_row(w.device, Y).data,
                                             .reduced = bu_row(w.device, REDUCED).data,
                                             .column = bu_row(w.device, COLUMN).data,
                                             .work = work,
                                             .search = search,
                                             .tolerance = 1e-9,
                                             .takes_first = takes_first});
    int64_t wanted = planted;
    for (int64_t j = n + m - 1; j >= 0; j--) {
        double sum = j < n ? *at(w, GAIN, j) : *at(w, Y, j - n);
        for (int64_t i = 0; j < n && i < m; i++)
            sum += *at(w, Y, i) * *at(w, NONBASIC, n + i) * *at(a, i, j);
        *at(w, REDUCED, j) = sum * *at(w, NONBASIC, j);
        wanted = takes_first && *at(w, REDUCED, j) < -1e-9 ? j : wanted;
    }
    for (int64_t i = 0; i < m; i++)
        *at(w, COLUMN, i) = *at(a, i, wanted);
    return t->pool.device->ops->read_choice(t->pool.device).entering == wanted &&
           difference(t, w) <= check_bound(BU_DOUBLE);
}

static bool tests_ratios(twin_maker *t, int64_t n, bu_search search)
{
    enum { ALPHA, X, RATIOS, VECTORS };
    bu_device *device = t->pool.device;
    const int64_t first = (int64_t)(next_random(&t->random) % (uint64_t)n);
    const twin w = random_twin(t, VECTORS, n);
    if (t->memory.failed || !w.device.data)
        return false;
    bu_fill(device, bu_row(w.device, X), 1);
    put(t, w, ALPHA, first, 8);
    put(t, w, ALPHA, n - 1, 8);
    device->ops->test_ratios(device, &(bu_ratio_test){.alpha = bu_row(w.device, ALPHA),
                                                      .x = bu_row(w.device, X).data,
                                                      .ratios = bu_row(w.device, RATIOS).data,
                                                      .tolerance = 1e-9,
                                                      .search = search});
    const bu_choice found = device->ops->read_choice(device);
    return found.leaving == first && found.step == 0.125 && found.size.theta == 8 &&
           found.size.largest == 8;
}

static const char *try_choices(twin_maker *t, const int64_t shape[3])
{
    const twin a = random_twin(t, shape[0], shape[1]);
    for (bu_search search = BU_FUSED; search < BU_SEARCHES && !t->memory.failed && a.device.data;
         search++) {
        if (!(prices(t, a, search, false) && prices(t, a, search, true)))
            return search == BU_THRUST ? "pricing by Thrust" : "pricing";
        if (!tests_ratios(t, a.host.cols, search))
            return search == BU_THRUST ? "the ratio test by Thrust" : "the ratio test";
    }
    return NULL;
}

bu_status check_device(bu_device *device, bu_precision precision, double *worst, bu_error *error)
{
    twin_maker t = {.random = 1, .pool.device = device};
    TRY((precision == BU_SINGLE ? check_arithmetic_single : check_arithmetic)(device, worst,
                                                                              error));
    for (int i = 0; i < COUNT(trial_shapes); i++)
        TRY(end_trial(&t, try_choices(&t, trial_shapes[i]), trial_shapes[i], error));
    return BU_OK;
}

bu_status check_operations(check_job *job, bu_error *error)
{
    bu_options one = job->options;
    for (const char *rest = job->options.device; rest;) {
        const short_text name = next_device_name(&rest);
        bu_device *device;
        one.device = name.text;
        TRY(bu_device_open(&one, &device, error));
        const bu_status status =
            check_device(device, precision_named(one.precision), &job->worst, error);
        device->ops->close(device);
        TRY(status);
    }
    return BU_OK;
}
