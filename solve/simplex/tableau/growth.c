#include "solve/simplex/tableau/growth.h"

#include <string.h>

enum { AT_ONCE = 32 }; /* new lines in a product: enough for it to run at the speed of arithmetic */

static double *entry_of(const slice *s, int64_t i, int64_t j)
{
    return bu_row(s->block.matrix, s->is_turned ? j : i).data + (s->is_turned ? i : j);
}

static void set_shape(slice *s, int64_t rows, int64_t cols)
{
    bu_lazy *t = &s->block;
    s->rows = rows;
    s->cols = cols;
    t->matrix.rows = t->u.cols = s->is_turned ? cols : rows;
    t->matrix.cols = t->v.cols = s->is_turned ? rows : cols;
}

/* No entry moves up in memory, so `to` may be `from`. */
static void copy_kept(const slice *to, const slice *from, form_change change)
{
    const bool turned = to->is_turned;
    for (int64_t outer = 0; outer < (turned ? change.kept_columns : change.kept_rows); outer++)
        for (int64_t inner = 0; inner < (turned ? change.kept_rows : change.kept_columns);
             inner++) {
            const int64_t i = turned ? inner : outer, j = turned ? outer : inner;
            *entry_of(to, i, j) = *entry_of(from, change.row_was[i], change.column_was[j]);
        }
}

/* A side that has grown is likely to go on. */
static int64_t room_for(int64_t length, int64_t kept, int64_t room)
{
    return length > kept || room > length ? length + length / 2 + 8 : length;
}

bu_status reshape_slice(slice *s, const scaled_model *lp, form_change change, int64_t delay,
                        bu_error *error)
{
    const int64_t m = lp->m, n = lp->n;
    bu_slice_run(s, &(slice_job){.task = SLICE_FOLD});
    if (m <= s->room_rows && n <= s->room_cols) {
        if (change.kept_rows < change.earlier_rows || change.kept_columns < change.earlier_columns)
            copy_kept(s, s, change);
        set_shape(s, m, n);
        return BU_OK;
    }
    slice larger = {.rows = room_for(m, change.kept_rows, s->room_rows),
                    .cols = room_for(n, change.kept_columns, s->room_cols),
                    .may_turn = m > n,
                    .pool.device = s->pool.device};
    const bu_status status = bu_slice_create(
        &larger, delay ? delay : bu_slice_delay(s->pool.device, m, n), &(bu_options){0}, error);
    if (status == BU_OK) {
        const slice earlier = *s;
        larger.timer = s->timer;
        set_shape(&larger, m, n);
        copy_kept(&larger, s, change);
        *s = larger;
        larger = earlier;
    }
    bu_slice_release(&larger);
    return status;
}

typedef struct filling {
    form *f;
    slice *s;
    const scaled_model *lp;
    const partition *order;
    double *in, *out, *line; /* the first two hold AT_ONCE vectors */
    int64_t *rows;
} filling;

/* B^-1 a is T times a's part on the non-basic slacks, and its part on the basic ones. */
static void fill_columns(filling at, int64_t first, int64_t count)
{
    const scaled_model *lp = at.lp;
    const int64_t m = lp->m, n = lp->n;
    memset(at.in, 0, (size_t)(count * n) * sizeof *at.in);
    for (int64_t k = 0; k < count; k++) {
        for (int64_t i = 0; i < m; i++)
            *entry_of(at.s, i, first + k) = 0;
        for (int64_t t = 0, end = model_column(lp, first + k, at.rows, at.line); t < end; t++) {
            const int64_t place = at.order->place[n + at.rows[t]];
            *(place < 0 ? &at.in[k * n - 1 - place] : entry_of(at.s, place, first + k)) =
                at.line[t];
        }
    }
    at.f->ops->multiply_many(at.f, false, count, at.in, at.out);
    for (int64_t i = 0; i < m; i++)
        for (int64_t k = 0; k < count; k++)
            *entry_of(at.s, i, first + k) += at.out[k * m + i];
}

/* The row of a new slack is a's part on N, less T^T times its part on B. */
static void fill_rows(filling at, int64_t first, int64_t count)
{
    const scaled_model *lp = at.lp;
    const int64_t m = lp->m, n = lp->n;
    const bu_matrix rows = {.data = at.out, .rows = count, .cols = n, .ld = n};
    model_load(lp, at.s->pool.device, (model_block){.row = first, .to = rows}, at.line);
    memset(at.in, 0, (size_t)(count * m) * sizeof *at.in);
    for (int64_t j = 0; j < n; j++) {
        const int64_t place = at.order->place[j], variable = at.order->nonbasic[j];
        for (int64_t k = 0; k < count; k++) {
            *entry_of(at.s, first + k, j) = variable < n ? at.out[k * n + variable] : 0;
            if (place >= 0)
                at.in[k * m + place] = at.out[k * n + j];
        }
    }
    at.f->ops->multiply_many(at.f, true, count, at.in, at.out);
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = 0; k < count; k++)
            *entry_of(at.s, first + k, j) -= at.out[k * n + j];
}

/* What the room held before is finite, and only meets zeros. */
bu_status fill_new_lines(form *f, slice *s, const scaled_model *lp, const partition *order,
                         form_change change)
{
    const int64_t m = order->m, n = order->n, longest = max64(m, n),
                  most = min64(AT_ONCE, max64(m - change.kept_rows, n - change.kept_columns));
    arena memory = {0};
    const filling at = {.f = f,
                        .s = s,
                        .lp = lp,
                        .order = order,
                        .in = ARENA_NEW(&memory, double, most *longest),
                        .out = ARENA_NEW(&memory, double, most *longest),
                        .line = ARENA_NEW(&memory, double, longest),
                        .rows = ARENA_NEW(&memory, int64_t, m)};
    if (memory.failed)
        set_error(&f->error, BU_NO_MEMORY, "out of memory");
    for (int64_t j = change.kept_columns; !memory.failed && j < n; j += AT_ONCE)
        fill_columns(at, j, min64(AT_ONCE, n - j));
    for (int64_t i = change.kept_rows; !memory.failed && i < m; i += AT_ONCE)
        fill_rows(at, i, min64(AT_ONCE, m - i));
    arena_free(&memory);
    return f->error.status;
}
