/* Vector operations. They are too short to gain from threads. */
#include <math.h>
#include <string.h>

#include "bu/device/cpu/arithmetic.h"

/* Each entry of a matrix's column is in a page of its own, where no hardware prefetcher follows. */
static inline void fetch_ahead(real_vector x, int64_t i)
{
    enum { AHEAD = 24 };
    if (i + AHEAD < x.n)
        __builtin_prefetch(x.data + (i + AHEAD) * x.inc, 0, 2);
}

void cpu_fill(bu_device *device, real_vector x, real value)
{
    (void)device;
    for (int64_t i = 0; x.inc == 1 && i < x.n; i++)
        x.data[i] = value;
    for (int64_t i = 0; x.inc != 1 && i < x.n; i++) {
        fetch_ahead(x, i);
        x.data[i * x.inc] = value;
    }
}

void cpu_copy(bu_device *device, real_vector to, real_vector from)
{
    (void)device;
    if (to.inc == 1 && from.inc == 1 && to.n > 0)
        memcpy(to.data, from.data, (size_t)to.n * sizeof(real));
    else
        for (int64_t i = 0; i < to.n; i++) {
            fetch_ahead(from.inc == 1 ? to : from, i);
            to.data[i * to.inc] = from.data[i * from.inc];
        }
}

void cpu_axpy(bu_device *device, real_vector y, real factor, const real *x)
{
    (void)device;
    for (int64_t i = 0; i < y.n; i++)
        y.data[i * y.inc] += factor * x[i];
}

static void move_by_index(const bu_edit *e)
{
    for (int64_t i = 0; i < e->to.n; i++) {
        const int64_t at = e->index[i];
        if (at < 0)
            continue;
        if (e->kind == BU_GATHER)
            e->to.data[i] = e->from.data[at];
        else
            e->to.data[at] = e->from.data[i] + (e->kind == BU_SCATTER_ADD ? e->to.data[at] : 0);
    }
}

void cpu_edit(bu_device *device, const bu_edits *edits)
{
    for (const bu_edit *e = edits->items; e < edits->items + edits->count; e++) {
        if (e->kind == BU_FILL)
            cpu_fill(device, e->to, e->value);
        else if (e->kind == BU_COPY)
            cpu_copy(device, e->to, e->from);
        else if (e->kind == BU_ADD_MULTIPLE)
            cpu_axpy(device, e->to, e->value, e->from.data);
        else if (e->kind == BU_OMEGA)
            cpu_omega(device, e->to,
                      &(real_exchange){.k = e->k, .theta = e->value, .alpha = e->from.data});
        else if (e->kind == BU_SET_INDEX)
            *e->index = e->k;
        else
            move_by_index(e);
        if (e->has_exception && e->k >= 0 && e->k < e->to.n)
            e->to.data[e->k * e->to.inc] = e->at_k;
    }
}

void cpu_read_line(bu_device *device, const bu_line *line, real *y)
{
    cpu_copy(device, real_span(y, line->stored.n), line->stored);
    if (!line->weights.n)
        return;
    cpu_copy(device, real_span(line->room, line->weights.n), line->weights);
    cpu_gemv_t(device, line->others, line->room, y, BU_ADD);
}
