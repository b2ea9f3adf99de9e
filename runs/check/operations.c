#include <math.h>
#include <string.h>

#include "bu/device/pool.h"
#include "runs/check/check.h"

enum {
    GEMV,
    GEMV_T,
    COMBINE_ROWS,
    RANK_1,
    GER,
    RANK_K,
    GEAM,
    GEMM,
    GEMM_T,
    COPY,
    BY_ELEMENTS,
    IDENTITY,
    OPERATIONS
};

static const char *const names[OPERATIONS] = {"gemv",   "gemv_t",      "combine_rows", "rank1",
                                              "ger",    "rank_k",      "geam",         "gemm",
                                              "gemm_t", "copy_matrix", "by_elements",  "identity"};

static const double THETA = 0.7;

/* The same values on the host and on the device. */
typedef struct twin {
    bu_matrix host, device;
} twin;

typedef struct trial {
    bu_pool pool;
    arena memory;
    uint64_t random;
    twin a, b, u, v, left; /* A and B are rows by cols; U^T V and `left` V are too */
} trial;

static double *at(twin t, int64_t i, int64_t j)
{
    return t.host.data + i * t.host.ld + j;
}

/* A third of the entries are zero. */
static twin random_twin(trial *t, int64_t rows, int64_t cols)
{
    twin made = {.device = bu_pool_matrix(&t->pool, rows, cols)};
    made.host = made.device;
    made.host.data = ARENA_NEW(&t->memory, double, rows *made.host.ld);
    if (!made.host.data || !made.device.data)
        return made;
    for (int64_t i = 0; i < rows * cols; i++)
        *at(made, i / cols, i % cols) =
            next_random(&t->random) % 3 ? next_uniform(&t->random) - 0.5 : 0;
    bu_upload(t->pool.device, made.device.data, made.host.data, rows * made.host.ld);
    return made;
}

static void run_on_device(trial *t, int operation)
{
    bu_device *device = t->pool.device;
    const bu_device_ops *ops = device->ops;
    const bu_matrix a = t->a.device, b = t->b.device, u = t->u.device, v = t->v.device;
    switch (operation) {
    case GEMV:
        ops->gemv(device, a, v.data, u.data, BU_SET);
        break;
    case GEMV_T:
        ops->gemv_t(device, a, u.data, v.data, BU_SET);
        break;
    case COMBINE_ROWS:
        ops->combine_rows(device, a, u.data, v.data, BU_ADD);
        break;
    case RANK_1:
        ops->rank1(device, a, u.data, v.data);
        break;
    case GER:
        ops->ger(device, a, u.data, v.data);
        break;
    case RANK_K:
        ops->rank_k(device, a, u, v);
        break;
    case GEAM:
        ops->geam(device, a, b);
        break;
    case GEMM:
        ops->gemm(device, a, t->left.device, v);
        break;
    case GEMM_T:
        ops->gemm_t(device, t->left.device, b, v);
        break;
    case COPY:
        ops->copy_matrix(device, a, b);
        break;
    case BY_ELEMENTS:
        ops->by_elements(device, a, b, v.data,
                         &(bu_exchange){.k = a.rows / 2, .theta = THETA, .alpha = u.data});
        break;
    default:
        ops->identity(device, a);
    }
}

static void run_on_element(trial *t, int operation, int64_t i, int64_t j)
{
    double *a = at(t->a, i, j), *u = at(t->u, 0, i), *v = at(t->v, 0, j);
    if (operation == GEMV)
        *u = (j ? *u : 0) + *a * *v;
    else if (operation == GEMV_T || operation == COMBINE_ROWS)
        *v = (i || operation == COMBINE_ROWS ? *v : 0) + *a * *u;
    else if (operation == RANK_1 || operation == GER)
        *a += *u * *v;
    else if (operation == GEAM)
        *a += *at(t->b, i, j);
    else if (operation == COPY)
        *a = *at(t->b, i, j);
    else if (operation == BY_ELEMENTS)
        *a = i == t->a.host.rows / 2 ? *v / THETA : *at(t->b, i, j) - *v / THETA * *u;
    else if (operation == GEMM || operation == IDENTITY)
        *a = operation == IDENTITY && i == j;
    for (int64_t p = 0; operation == GEMM_T && p < t->v.host.rows; p++)
        *at(t->left, i, p) = (j ? *at(t->left, i, p) : 0) + *at(t->b, i, j) * *at(t->v, p, j);
    for (int64_t p = 0; (operation == RANK_K || operation == GEMM) && p < t->v.host.rows; p++)
        *a += (operation == GEMM ? *at(t->left, i, p) : *at(t->u, p, i)) * *at(t->v, p, j);
}

static double difference(trial *t, twin pair)
{
    double largest = 0, *found = ARENA_NEW(&t->memory, double, pair.host.rows *pair.host.ld);
    if (!found || bu_download(t->pool.device, found, pair.device.data,
                              pair.host.rows * pair.host.ld) != BU_OK)
        return NAN;
    for (int64_t i = 0; i < pair.host.rows; i++)
        for (int64_t j = 0; j < pair.host.cols; j++)
            largest = worse(largest, fabs(found[i * pair.host.ld + j] - *at(pair, i, j)));
    return largest;
}

static void put(trial *t, twin where, int64_t i, int64_t j, double value)
{
    *at(where, i, j) = value;
    bu_fill(t->pool.device, bu_span(bu_row(where.device, i).data + j, 1), value);
}

/* With the first of two equal minima wherever it lies, or under Bland's rule the first that may
 * enter. */
static bool prices(trial *t, bu_search search, bool takes_first)
{
    enum { GAIN, NONBASIC, Y, REDUCED, COLUMN, VECTORS };
    const int64_t m = t->b.host.rows, n = t->b.host.cols,
                  planted = (int64_t)(next_random(&t->random) % (uint64_t)n);
    const twin w = random_twin(t, VECTORS, n + m);
    double *work = bu_pool_vector(&t->pool, 2 * m + 1);
    if (!w.host.data || !w.device.data || !work)
        return false;
    for (int64_t j = 0; j < n + m; j++)
        *at(w, NONBASIC, j) = j == planted || j == n - 1 || *at(w, NONBASIC, j) != 0;
    *at(w, GAIN, planted) = *at(w, GAIN, n - 1) = -1e30;
    bu_upload(t->pool.device, w.device.data, w.host.data, VECTORS * w.host.ld);
    t->pool.device->ops->price(t->pool.device,
                               &(bu_pricing){.a = t->b.device,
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
            sum += *at(w, Y, i) * *at(w, NONBASIC, n + i) * *at(t->b, i, j);
        *at(w, REDUCED, j) = sum * *at(w, NONBASIC, j);
        wanted = takes_first && *at(w, REDUCED, j) < -1e-9 ? j : wanted;
    }
    for (int64_t i = 0; i < m; i++)
        *at(w, COLUMN, i) = *at(t->b, i, wanted);
    return t->pool.device->ops->read_choice(t->pool.device).entering == wanted &&
           difference(t, w) <= CHECK_BOUND;
}

static bool tests_ratios(trial *t, bu_search search)
{
    enum { ALPHA, X, RATIOS, VECTORS };
    bu_device *device = t->pool.device;
    const int64_t n = t->b.host.cols, first = (int64_t)(next_random(&t->random) % (uint64_t)n);
    const twin w = random_twin(t, VECTORS, n);
    if (!w.host.data || !w.device.data)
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

static bu_status try_shape(trial *t, const int64_t shape[3], double *worst, bu_error *error)
{
    const int64_t rows = shape[0], cols = shape[1], depth = shape[2];
    t->a = random_twin(t, rows, cols);
    t->b = random_twin(t, rows, cols);
    t->u = random_twin(t, depth, rows);
    t->v = random_twin(t, depth, cols);
    t->left = random_twin(t, rows, depth);
    if (t->memory.failed || t->pool.error.status != BU_OK)
        return OUT_OF_MEMORY(error);
    const char *wrong = NULL;
    for (int operation = OPERATIONS - 1; operation >= 0 && !wrong; operation--) {
        run_on_device(t, operation);
        for (int64_t i = 0; i < rows * cols; i++)
            run_on_element(t, operation, i / cols, i % cols);
        const twin outputs[] = {t->a, t->u, t->v, t->left};
        for (int i = 0; i < COUNT(outputs); i++)
            *worst = worse(*worst, difference(t, outputs[i]));
        if (!(*worst <= CHECK_BOUND))
            wrong = names[operation];
    }
    for (bu_search search = BU_FUSED; search < BU_SEARCHES && !wrong; search++) {
        if (!(prices(t, search, false) && prices(t, search, true)))
            wrong = search == BU_THRUST ? "pricing by Thrust" : "pricing";
        else if (!tests_ratios(t, search))
            wrong = search == BU_THRUST ? "the ratio test by Thrust" : "the ratio test";
    }
    if (bu_synchronize(t->pool.device) != BU_OK)
        return FAIL(error, BU_FAILED, "%s", t->pool.device->error.message);
    return wrong
               ? FAIL(error, BU_FAILED, "%s is wrong on %ld by %ld", wrong, (long)rows, (long)cols)
               : BU_OK;
}

bu_status check_device(bu_device *device, double *worst, bu_error *error)
{
    static const int64_t shapes[][3] = {{1, 1, 1},     {19, 21, 1},    {7, 9, 2},
                                        {8, 24, 8},    {9, 25, 3},     {33, 15, 300},
                                        {1100, 31, 5}, {30, 1100, 64}, {190, 201, 17}};
    trial t = {.random = 1, .pool.device = device};
    bu_status status = BU_OK;
    for (int i = 0; status == BU_OK && i < COUNT(shapes) * device->ops->copy_ways; i++) {
        device->copy_way = i / COUNT(shapes);
        status = try_shape(&t, shapes[i % COUNT(shapes)], worst, error);
        bu_pool_free(&t.pool);
        arena_free(&t.memory);
    }
    return status;
}

bu_status check_operations(check_job *job, bu_error *error)
{
    bu_device *device;
    TRY(bu_device_open(&job->options, &device, error));
    const bu_status status = check_device(device, &job->worst, error);
    device->ops->close(device);
    return status;
}
