/* A device's operations on matrices, against the host's arithmetic in double. */
#include "runs/check/twins.h"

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
    REORDERED,
    BY_PARTIAL_COLUMNS,
    IDENTITY,
    OPERATIONS
};

static const char *const names[OPERATIONS] = {"gemv",
                                              "gemv_t",
                                              "combine_rows",
                                              "rank1",
                                              "ger",
                                              "rank_k",
                                              "geam",
                                              "gemm",
                                              "gemm_t",
                                              "copy_matrix",
                                              "by_elements",
                                              "by_elements, reordered",
                                              "by_partial_columns",
                                              "identity"};

static const real THETA = (real)0.7;

typedef struct trial {
    twin_maker maker;
    twin a, b, u, v, left; /* A and B are rows by cols; U^T V and `left` V are too */
} trial;

static void run_on_device(trial *t, int operation)
{
    bu_device *device = t->maker.pool.device;
    const bu_arithmetic *ops = arithmetic_of(device);
    const real_matrix a = t->a.device, b = t->b.device, u = t->u.device, v = t->v.device;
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
    case BY_PARTIAL_COLUMNS:
        ops->by_partial_columns(device, a, u.data, v.data, u.rows % 2 ? u.rows : 0);
        break;
    case BY_ELEMENTS:
    case REORDERED:
        ops->by_elements(device, a, b, v.data,
                         &(real_exchange){.k = a.rows / 2, .theta = THETA, .alpha = u.data},
                         operation == REORDERED ? BU_MULTIPLY_FIRST : BU_DIVIDE_FIRST);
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
    else if (operation == RANK_1 || operation == GER || operation == BY_PARTIAL_COLUMNS)
        *a += *u * *v;
    else if (operation == GEAM)
        *a += *at(t->b, i, j);
    else if (operation == COPY)
        *a = *at(t->b, i, j);
    else if (operation == BY_ELEMENTS || operation == REORDERED)
        *a = i == t->a.host.rows / 2 ? *v / THETA : *at(t->b, i, j) - *v / THETA * *u;
    else if (operation == GEMM || operation == IDENTITY)
        *a = operation == IDENTITY && i == j;
    for (int64_t p = 0; operation == GEMM_T && p < t->v.host.rows; p++)
        *at(t->left, i, p) = (j ? *at(t->left, i, p) : 0) + *at(t->b, i, j) * *at(t->v, p, j);
    for (int64_t p = 0; (operation == RANK_K || operation == GEMM) && p < t->v.host.rows; p++)
        *a += (operation == GEMM ? *at(t->left, i, p) : *at(t->u, p, i)) * *at(t->v, p, j);
}

/* The name of the first operation that is wrong, or NULL. */
static const char *try_shape(trial *t, const int64_t shape[3], double *worst)
{
    const int64_t rows = shape[0], cols = shape[1], depth = shape[2];
    t->a = random_twin(&t->maker, rows, cols);
    t->b = random_twin(&t->maker, rows, cols);
    t->u = random_twin(&t->maker, depth, rows);
    t->v = random_twin(&t->maker, depth, cols);
    t->left = random_twin(&t->maker, rows, depth);
    if (t->maker.memory.failed || t->maker.pool.error.status != BU_OK)
        return NULL;
    for (int operation = OPERATIONS - 1; operation >= 0; operation--) {
        run_on_device(t, operation);
        for (int64_t i = 0; i < rows * cols; i++)
            run_on_element(t, operation, i / cols, i % cols);
        const twin outputs[] = {t->a, t->u, t->v, t->left};
        for (int i = 0; i < COUNT(outputs); i++) {
            *worst = worse(*worst, difference(&t->maker, outputs[i]));
            randomize_twin(&t->maker, outputs[i]);
        }
        if (!(*worst <= check_bound(REAL_PRECISION)))
            return names[operation];
    }
    return NULL;
}

bu_status REAL_NAME(check_arithmetic)(bu_device *device, double *worst, bu_error *error)
{
    trial t = {.maker = {.random = 1, .pool.device = device}};
    for (int i = 0; i < COUNT(trial_shapes) * arithmetic_of(device)->copy_ways; i++) {
        const int64_t *shape = trial_shapes[i % COUNT(trial_shapes)];
        device->copy_way = i / COUNT(trial_shapes);
        TRY(end_trial(&t.maker, try_shape(&t, shape, worst), shape, error));
    }
    return BU_OK;
}
