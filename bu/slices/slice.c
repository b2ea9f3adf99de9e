#include "bu/slices/slice.h"

#include <stdlib.h>
#include <string.h>

#include "base/cores.h"

double bu_slice_bytes(const slice *s, int64_t delay)
{
    return bu_lazy_bytes(s->rows, s->cols, delay) + bu_matrix_bytes(4, max64(s->rows, s->cols));
}

bu_status bu_slice_create(slice *s, int64_t delay, const bu_options *options, bu_error *error)
{
    s->room_rows = s->rows;
    s->room_cols = s->cols;
    s->timer = bu_timer_for(s->pool.device, options);
    s->is_turned =
        s->may_turn && s->pool.device->traits.dislikes_columns && s->rows > s->cols + s->cols / 4;
    if (bu_lazy_create(&s->block, &s->pool, s->is_turned ? s->cols : s->rows,
                       s->is_turned ? s->rows : s->cols, delay)) {
        s->in = bu_pool_vector(&s->pool, max64(s->rows, s->cols));
        s->out = bu_pool_vector(&s->pool, max64(s->rows, s->cols));
    }
    if (!s->pool.device->traits.uses_host_memory) {
        s->row =
            (kept_line){bu_pool_vector(&s->pool, s->cols), calloc((size_t)s->cols, sizeof(real))};
        s->column =
            (kept_line){bu_pool_vector(&s->pool, s->rows), calloc((size_t)s->rows, sizeof(real))};
        if (!s->row.on_host || !s->column.on_host)
            return OUT_OF_MEMORY(error);
    }
    if (s->pool.error.status != BU_OK)
        return FAIL(error, BU_NO_MEMORY, "%s", s->pool.error.message);
    s->partial = malloc((size_t)(delay * max64(s->rows, s->cols)) * sizeof *s->partial);
    s->stale = malloc((size_t)delay * sizeof *s->stale);
    return s->partial && s->stale ? BU_OK : OUT_OF_MEMORY(error);
}

void bu_slice_release(slice *s)
{
    free(s->partial);
    free(s->stale);
    free(s->row.on_host);
    free(s->column.on_host);
    bu_pool_free(&s->pool);
}

static bool has_row(const slice *s, int64_t p)
{
    return p >= s->first_row && p < s->first_row + s->rows;
}
static bool has_column(const slice *s, int64_t q)
{
    return q >= s->first_column && q < s->first_column + s->cols;
}

bool bu_slice_takes(const slice *s, const slice_job *job)
{
    if (job->task == SLICE_IDLE)
        return s->pool.device->traits.dislikes_columns && !s->is_turned;
    return job->task == SLICE_COLUMN ? has_column(s, job->q)
                                     : job->task != SLICE_ROW || has_row(s, job->p);
}

/* Zeroing a column may miss the cache in every row, while the other slices wait. So it
 * is put off until this slice has to wait itself, or else until the fold. */
static void clear_column(slice *s, int64_t j, bu_edits *edits)
{
    bu_lazy *t = &s->block;
    if (!t->device->traits.dislikes_columns) {
        bu_lazy_clear_column(t, j, edits);
        return;
    }
    edit_fill(edits, real_column(bu_rows(t->v, 0, t->pending), j), 0);
    s->stale[s->stale_count++] = j;
}

static void clear_stale_in_row(const slice *s, int64_t i)
{
    for (int64_t k = 0; k < s->stale_count; k++)
        real_row(s->block.matrix, i).data[s->stale[k]] = 0;
}

static void clear_stale(slice *s)
{
    enum { STRIDED_WRITE = 10 }; /* takes about as long as this many entries in a row */
    const int64_t rows = s->block.matrix.rows;
    if (s->pool.device->threads > 1 && rows * s->stale_count > WORTH_THREADS / STRIDED_WRITE) {
#pragma omp parallel for num_threads(s->pool.device->threads)
        for (int64_t i = 0; i < rows; i++)
            clear_stale_in_row(s, i);
    } else {
        for (int64_t i = 0; s->stale_count && i < rows; i++)
            clear_stale_in_row(s, i);
    }
    s->stale_count = 0;
}

/* Takes about as long as the owner does to read its column. */
static void clear_one_stale(slice *s)
{
    if (!s->stale_count)
        return;
    const int64_t j = s->stale[--s->stale_count];
    bu_timer_begin(&s->timer, UPDATE);
    bu_timer_step(&s->timer, "zeroing", (double)s->rows * sizeof(real), 0);
    arithmetic_of(s->pool.device)->fill(s->pool.device, real_column(s->block.matrix, j), 0);
    bu_timer_end(&s->timer);
}

static void read_block(slice *s, bool is_row, int64_t at, real *line)
{
    if (is_row)
        clear_stale_in_row(s, at);
    for (int64_t k = 0; !is_row && k < s->stale_count; k++)
        if (s->stale[k] == at)
            arithmetic_of(s->pool.device)
                ->fill(s->pool.device, real_column(s->block.matrix, at), 0);
    (is_row ? bu_lazy_row : bu_lazy_column)(&s->block, at, line);
}

static void read_line(slice *s, const slice_job *job)
{
    const bool is_row = job->task == SLICE_ROW;
    const int64_t length = is_row ? s->cols : s->rows;
    const double touched = (double)length * (double)(s->block.pending + 1);
    const kept_line kept = is_row ? s->row : s->column;
    real *host = job->out + (is_row ? s->first_column : s->first_row),
         *line = bu_stage_out(s->pool.device, host, kept.on_device);
    bu_timer_begin(&s->timer, is_row ? BTRAN : FTRAN);
    bu_timer_step(&s->timer, is_row ? "pivot-row" : "pivot-column",
                  (touched + (double)length) * sizeof(real), 2 * touched);
    read_block(s, is_row != s->is_turned, is_row ? job->p - s->first_row : job->q - s->first_column,
               line);
    bu_deliver(s->pool.device, real_span(host, length), line);
    bu_timer_end(&s->timer);
    if (kept.on_host)
        memcpy(kept.on_host, host, (size_t)length * sizeof *host);
}

/* A line of the host's where the device can read it. Mostly the device has just computed it. */
static real_vector stage_line(slice *s, kept_line kept, real_vector host)
{
    const size_t bytes = (size_t)host.n * sizeof(real);
    if (!kept.on_host)
        return host;
    if (memcmp(kept.on_host, host.data, bytes) != 0)
        real_upload(s->pool.device, kept.on_device, memcpy(kept.on_host, host.data, bytes), host.n);
    return real_span(kept.on_device, host.n);
}

static void fold(slice *s)
{
    bu_lazy *t = &s->block;
    const double size = (double)s->rows * (double)s->cols;
    if (!t->pending)
        return;
    bu_timer_step(&s->timer, t->u.rows == 1 ? "rank-1" : "fold", 2 * size * sizeof(real),
                  2 * size * (double)t->pending);
    clear_stale(s);
    bu_lazy_fold(t);
}

/* With row p and column q zeroed, the whole pivot is T += omega v^T, where v is row p with a 1 in
 * column q. That column then is the leaving variable's, so a tableau needs no identity block. An
 * inverse has no column q. */
static void append(slice *s, const slice_job *pivot)
{
    bu_lazy *t = &s->block;
    const int64_t p = pivot->p - s->first_row, q = pivot->q - s->first_column;
    bu_timer_step(&s->timer, "append", 3 * (double)(s->rows + s->cols) * sizeof(real),
                  (double)s->rows);
    real *omega = s->is_turned ? bu_lazy_next_v(t) : bu_lazy_next_u(t),
         *v = s->is_turned ? bu_lazy_next_u(t) : bu_lazy_next_v(t);
    const real_vector alpha = stage_line(s, s->column,
                                         real_span(pivot->column + s->first_row, s->rows)),
                      row = stage_line(s, s->row, real_span(pivot->row + s->first_column, s->cols));
    bu_edits edits = {0};
    edit_omega(&edits, real_span(omega, s->rows),
               &(real_exchange){.k = p, .theta = pivot->column[pivot->p], .alpha = alpha.data});
    except_at(edit_copy(&edits, real_span(v, s->cols), row), q, 1);
    if (s->is_turned ? has_column(s, pivot->q) : has_row(s, pivot->p))
        bu_lazy_clear_row(t, s->is_turned ? q : p, &edits);
    if (s->is_turned ? has_row(s, pivot->p) : has_column(s, pivot->q))
        clear_column(s, s->is_turned ? p : q, &edits);
    apply_edits(t->device, &edits);
    t->pending++;
}

static void multiply(slice *s, const slice_job *job)
{
    bu_device *device = s->pool.device;
    const bu_arithmetic *ops = arithmetic_of(device);
    bu_lazy *t = &s->block;
    const bool plain = job->task == SLICE_MULTIPLY, along_rows = plain != s->is_turned;
    const int64_t first = plain ? s->first_column : s->first_row;
    real_matrix in = bu_rows(along_rows ? t->v : t->u, 0, job->count),
                out = bu_rows(along_rows ? t->u : t->v, 0, job->count);
    if (job->count == 1) {
        in.data = s->in;
        out.data = s->out;
    }
    int64_t used = 0; /* a product with one vector passes over its zeros */
    for (int64_t k = 0; k < in.cols; k++)
        used += job->count > 1 || job->in[first + k] != 0;
    const double size = (double)used * (double)out.cols;
    bu_timer_begin(&s->timer, PRICING);
    bu_timer_step(&s->timer, "products", size * sizeof(real), 2 * size * (double)job->count);
    clear_stale(s);
    for (int64_t v = 0; v < job->count; v++)
        real_upload(device, real_row(in, v).data, job->in + v * job->length + first, in.cols);
    if (job->count == 1)
        (along_rows ? bu_lazy_multiply : bu_lazy_multiply_t)(t, in.data, out.data);
    else
        (along_rows ? ops->gemm_t : ops->gemm)(device, out, in, t->matrix);
    for (int64_t v = 0; v < job->count; v++)
        real_download(device, s->partial + v * out.cols, real_row(out, v).data, out.cols);
    bu_timer_end(&s->timer);
}

void bu_slice_run(slice *s, const slice_job *job)
{
    if (job->task == SLICE_LOAD) {
        s->block.pending = s->stale_count = 0;
        job->load(s, job->source);
    } else if (job->task == SLICE_COLUMN || job->task == SLICE_ROW) {
        read_line(s, job);
    } else if (job->task == SLICE_EXCHANGE || job->task == SLICE_FOLD) {
        bu_timer_begin(&s->timer, UPDATE);
        if (job->task == SLICE_EXCHANGE)
            append(s, job);
        if (job->task == SLICE_FOLD || s->block.pending == s->block.u.rows)
            fold(s);
        bu_timer_end(&s->timer);
    } else if (job->task == SLICE_IDLE) {
        clear_one_stale(s);
    } else {
        multiply(s, job);
    }
    if (job->waits)
        bu_synchronize(s->pool.device);
}
