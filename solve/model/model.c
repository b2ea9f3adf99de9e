#include "solve/model/model.h"

#include <assert.h>
#include <math.h>

#include "base/cores.h"
#include "base/vectors.h"
#include "bu/device/edits.h"
#include "lp/product.h"

/* Binary exponents beyond this are not told apart. No sound model comes near it. */
enum { REACH = 400 };
/* Bounds are far if a gap of this many binary orders, a million, lies between them and the rest.
 * Beside them, the tolerance would be a few roundings. The rest must be one in so many at least. */
enum { HORIZON_GAP = 20, NEAR_ONE_IN = 10 };

/* How many of the finite non-zeros have each binary exponent. */
typedef struct sizes {
    int64_t tally[2 * REACH + 1], total;
} sizes;

static int place_of(double value)
{
    return (int)(REACH + max64(-REACH, min64(REACH, ilogb(value))));
}

static sizes sizes_of(const double *values, int64_t count)
{
    sizes found = {0};
    for (int64_t k = 0; k < count; k++) {
        if (values[k] == 0 || !isfinite(values[k]))
            continue;
        found.tally[place_of(values[k])]++;
        found.total++;
    }
    return found;
}

/* The power of two that brings the median of the finite non-zeros to about 1. */
static double typical_factor(const double *values, int64_t count)
{
    const sizes found = sizes_of(values, count);
    int at = 0;
    for (int64_t passed = found.tally[0]; 2 * passed < found.total;)
        passed += found.tally[++at];
    return found.total ? ldexp(1, REACH - at) : 1;
}

/* Lies in the first wide gap above the least tenth of the bounds, and above any bound that keeps a
 * variable away from zero. */
static double find_horizon(const scaled_model *lp)
{
    const sizes found = sizes_of(lp->lower, 2 * (lp->n + lp->m));
    double forced = 0;
    for (int64_t j = 0; j < lp->n + lp->m; j++)
        forced = larger(forced, larger(lp->lower[j], -lp->upper[j]));
    int64_t passed = 0;
    for (int at = 0, last = 0; at <= 2 * REACH && passed < found.total; at++) {
        if (NEAR_ONE_IN * passed >= found.total && at - last > HORIZON_GAP &&
            ldexp(1, at - REACH) > forced)
            return ldexp(1, at - REACH);
        passed += found.tally[at];
        last = found.tally[at] ? at : last;
    }
    return INFINITY;
}

void model_look_as_far_as(scaled_model *lp, double bound)
{
    if (bound > lp->horizon)
        lp->horizon = ldexp(bound, HORIZON_GAP / 2);
}

static void scale_vectors(scaled_model *lp)
{
    const lp_problem *p = lp->problem;
    for (int64_t j = 0; j < lp->n; j++) {
        lp->cost[j] = lp->cost_scale * p->cost[j] * lp->column_scale[j];
        lp->lower[j] = p->lower[j] / lp->column_scale[j];
        lp->upper[j] = p->upper[j] / lp->column_scale[j];
    }
    for (int64_t i = 0; i < lp->m; i++) {
        lp->lower[lp->n + i] = -p->row_upper[i] * lp->row_scale[i];
        lp->upper[lp->n + i] = -p->row_lower[i] * lp->row_scale[i];
    }
    for (int64_t j = 0; j < lp->n + lp->m; j++) {
        lp->lower[j] = lp->lower[j] < -lp->horizon ? -INFINITY : lp->lower[j];
        lp->upper[j] = lp->upper[j] > lp->horizon ? INFINITY : lp->upper[j];
    }
}

/* So that scaling rounds nothing. */
static inline bool are_powers_of_two(const double *factors, int64_t count)
{
    for (int64_t k = 0; k < count; k++)
        if (frexp(factors[k], &(int){0}) != 0.5)
            return false;
    return true;
}

bu_status model_create(scaled_model *lp, const lp_problem *problem, const model_scales *kept,
                       bu_error *error)
{
    const int64_t m = problem->m, n = problem->n;
    *lp = (scaled_model){.problem = problem,
                         .m = m,
                         .n = n,
                         .horizon = INFINITY,
                         .cost_scale = problem->maximize ? -1 : 1};
    lp->row_scale = ARENA_NEW(&lp->memory, double, m);
    lp->column_scale = ARENA_NEW(&lp->memory, double, n);
    lp->cost = ARENA_NEW(&lp->memory, double, n + m);
    lp->lower = ARENA_NEW(&lp->memory, double, 2 * (n + m));
    lp->work = ARENA_NEW(&lp->memory, double, n + m);
    if (!lp_all_agree(problem, !lp->memory.failed) ||
        !(kept ? scale_new_lines(lp, kept) : scale_matrix(lp)))
        return OUT_OF_MEMORY(error);
    lp->upper = lp->lower + n + m;

    scale_vectors(lp);
    lp->horizon = find_horizon(lp);

    /* Two more factors leave A as it is, and make the tolerances independent of the units.
     * Huge bounds often stand in for infinity, so they must not shrink the values much. */
    scale_vectors(lp);
    const double of_rows = typical_factor(lp->lower + n, m),
                 of_values = fmax(typical_factor(lp->lower, 2 * (n + m)),
                                  fmin(of_rows, typical_factor(lp->upper + n, m)));
    for (int64_t i = 0; i < m; i++)
        lp->row_scale[i] *= of_values;
    for (int64_t j = 0; j < n; j++)
        lp->column_scale[j] /= of_values;
    lp->value_scale = of_values;
    lp->horizon *= of_values;
    lp->cost_scale *= typical_factor(lp->cost, n) * of_values;
    scale_vectors(lp);
    assert(are_powers_of_two(lp->row_scale, m) && are_powers_of_two(lp->column_scale, n));
    lp->objective_origin = problem->offset;
    lp->objective_unit = 1 / lp->cost_scale;
    return BU_OK;
}

void model_free(scaled_model *lp)
{
    arena_free(&lp->memory);
}

void model_discard_vectors(const scaled_model *lp)
{
    DISCARD(lp->cost, lp->n + lp->m);
    DISCARD(lp->lower, 2 * (lp->n + lp->m));
    DISCARD(lp->work, lp->n + lp->m);
}

bool model_multiply(const scaled_model *lp, const double *x, double *rows)
{
    for (int64_t j = 0; j < lp->n; j++)
        lp->work[j] = x[j] * lp->column_scale[j];
    if (!lp_multiply(lp->problem, lp->work, rows))
        return false;
    for (int64_t i = 0; i < lp->m; i++)
        rows[i] = rows[i] * lp->row_scale[i] + x[lp->n + i];
    return true;
}

bool model_multiply_t(const scaled_model *lp, const double *rows, double *x)
{
    for (int64_t i = 0; i < lp->m; i++) {
        lp->work[i] = rows[i] * lp->row_scale[i];
        x[lp->n + i] = rows[i];
    }
    if (!lp_multiply_t(lp->problem, lp->work, x))
        return false;
    for (int64_t j = 0; j < lp->n; j++)
        x[j] *= lp->column_scale[j];
    return true;
}

void model_report(const scaled_model *lp, const double *x, const double *reduced, lp_answer to)
{
    for (int64_t j = 0; j < lp->n; j++)
        to.values[j] = model_unscaled_value(lp, j, x[j]);
    for (int64_t i = 0; i < lp->m; i++)
        to.duals[i] = model_unscaled_dual(lp, i, reduced[lp->n + i]);
}

static void scaled_row(const scaled_model *lp, int64_t i, int64_t first, int64_t count,
                       double *values)
{
    const lp_problem *p = lp->problem;
    if (!p->dense)
        p->entries(p->source, i, first, count, values);
    const double *row = p->dense ? p->dense + i * p->ld + first : values, factor = lp->row_scale[i];
#pragma omp simd
    for (int64_t j = 0; j < count; j++)
        values[j] = row[j] * factor * lp->column_scale[first + j];
}

/* Non-zeros on their way to a device, where one launch scatters them all. */
enum { BATCH = 2048 };
typedef struct entry_batch {
    int64_t count;
    struct {
        int64_t places[BATCH];
        double values[BATCH];
    } host, *staged;
} entry_batch;

static void scatter_batch(bu_device *device, entry_batch *batch, double *to)
{
    bu_edits edits = {0};
    if (batch->staged)
        device->ops->upload(device, batch->staged, &batch->host, sizeof batch->host);
    add_edit(&edits,
             (bu_edit){.kind = BU_SCATTER,
                       .to = bu_span(to, batch->count),
                       .from = bu_span(batch->staged ? batch->staged->values : batch->host.values,
                                       batch->count),
                       .index = batch->staged ? batch->staged->places : batch->host.places});
    apply_edits(device, &edits);
    batch->count = 0;
}

static void load_sparse(const scaled_model *lp, bu_device *device, model_block block, int64_t rows,
                        int64_t cols)
{
    const lp_problem *p = lp->problem;
    const int64_t down = block.is_turned ? 1 : block.to.ld,
                  across = block.is_turned ? block.to.ld : 1;
    entry_batch batch = {0};
    if (!device->traits.uses_host_memory &&
        !(batch.staged = device->ops->alloc(device, sizeof batch.host))) {
        if (device->error.status == BU_OK)
            set_error(&device->error, BU_DEVICE_FAILED, "%s has no memory to load A", device->name);
        return;
    }
    arithmetic_of(device)->clear(device, block.to);
    for (int64_t j = block.column; j < block.column + cols; j++) {
        for (int64_t t = p->start[j]; t < p->start[j + 1]; t++) {
            const int64_t i = p->index[t];
            if (i < block.row || i >= block.row + rows)
                continue;
            batch.host.places[batch.count] = (i - block.row) * down + (j - block.column) * across;
            batch.host.values[batch.count++] = p->value[t] * lp->row_scale[i] * lp->column_scale[j];
            if (batch.count == BATCH)
                scatter_batch(device, &batch, block.to.data);
        }
    }
    scatter_batch(device, &batch, block.to.data);
    if (batch.staged)
        device->ops->release(device, batch.staged);
}

void model_load(const scaled_model *lp, bu_device *device, model_block block, double *buffer)
{
    const bu_matrix to = block.to;
    const int64_t rows = block.is_turned ? to.cols : to.rows,
                  cols = block.is_turned ? to.rows : to.cols;
    if (lp->problem->start) {
        load_sparse(lp, device, block, rows, cols);
    } else if (device->traits.uses_host_memory && !block.is_turned) {
#pragma omp parallel for num_threads(device->threads) if (rows * cols > WORTH_THREADS)
        for (int64_t i = 0; i < rows; i++)
            scaled_row(lp, block.row + i, block.column, cols, bu_row(to, i).data);
    } else {
        for (int64_t i = 0; i < rows; i++) {
            scaled_row(lp, block.row + i, block.column, cols, buffer);
            if (block.is_turned)
                bu_copy(device, bu_column(to, i), bu_span(buffer, cols));
            else
                bu_upload(device, bu_row(to, i).data, buffer, cols);
        }
    }
}

int64_t model_column(const scaled_model *lp, int64_t variable, int64_t *rows, double *values)
{
    if (variable >= lp->n) {
        rows[0] = variable - lp->n;
        values[0] = 1;
        return 1;
    }
    const int64_t count = lp_column(lp->problem, variable, rows, values);
    for (int64_t t = 0; t < count; t++)
        values[t] = values[t] * lp->row_scale[rows[t]] * lp->column_scale[variable];
    return count;
}
