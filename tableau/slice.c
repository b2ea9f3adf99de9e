#include "tableau/slice.h"

#include <stdlib.h>

bu_status slice_create(slice *s, const model *lp, int64_t delay, bool time_steps, bu_error *error)
{
    s->lp = lp;
    s->timer = (timer){.device = s->pool.device, .times_steps = time_steps};
    TRY(bu_device_require(
        s->pool.device, bu_lazy_bytes(s->rows, s->cols, delay),
        format_short("a tableau of %ld by %ld", (long)s->rows, (long)s->cols).text, error));
    s->is_turned = s->pool.device->is_host && s->rows > s->cols + s->cols / 4 && lp->m > lp->n;
    if (bu_lazy_create(&s->block, &s->pool, s->is_turned ? s->cols : s->rows,
                       s->is_turned ? s->rows : s->cols, delay)) {
        s->in = bu_pool_vector(&s->pool, max64(s->rows, s->cols));
        s->out = bu_pool_vector(&s->pool, max64(s->rows, s->cols));
    }
    if (s->pool.error.status != BU_OK)
        return FAIL(error, BU_NO_MEMORY, "%s", s->pool.error.message);
    s->partial = malloc((size_t)(delay * max64(s->rows, s->cols)) * sizeof *s->partial);
    return s->partial ? BU_OK : OUT_OF_MEMORY(error);
}

void slice_destroy(slice *s)
{
    free(s->partial);
    bu_pool_free(&s->pool);
    if (s->pool.device)
        s->pool.device->ops->close(s->pool.device);
}

static bool has_row(const slice *s, int64_t p)
{
    return p >= s->first_row && p < s->first_row + s->rows;
}
static bool has_column(const slice *s, int64_t q)
{
    return q >= s->first_column && q < s->first_column + s->cols;
}

bool slice_takes(const slice *s, const slice_job *job)
{
    return job->task == SLICE_COLUMN ? has_column(s, job->pivot.q)
                                     : job->task != SLICE_ROW || has_row(s, job->pivot.p);
}

static void read_line(slice *s, const slice_job *job)
{
    const bool is_row = job->task == SLICE_ROW;
    const int64_t length = is_row ? s->cols : s->rows;
    const double touched = (double)length * (double)(s->block.pending + 1);
    double *host = job->out + (is_row ? s->first_column : s->first_row),
           *line = s->pool.device->is_host ? host : s->out;
    bu_timer_begin(&s->timer, is_row ? BTRAN : FTRAN);
    bu_timer_step(&s->timer, is_row ? "pivot-row" : "pivot-column",
                  (touched + (double)length) * sizeof(double), 2 * touched);
    (is_row != s->is_turned ? bu_lazy_row : bu_lazy_column)(
        &s->block, is_row ? job->pivot.p - s->first_row : job->pivot.q - s->first_column, line);
    if (line != host)
        bu_download(s->pool.device, host, line, length);
    bu_timer_end(&s->timer);
}

/* One pending pivot goes by the rank-1 kernel, which is the papers' own and the faster for that. */
static void fold(slice *s)
{
    bu_lazy *t = &s->block;
    const double size = (double)s->rows * (double)s->cols;
    if (!t->pending)
        return;
    bu_timer_step(&s->timer, t->u.rows == 1 ? "rank-1" : "fold", 2 * size * sizeof(double),
                  2 * size * (double)t->pending);
    if (t->pending > 1)
        bu_lazy_fold(t);
    else
        bu_rank1(t->device, t->matrix, t->u.data, t->v.data);
    t->pending = 0;
}

/* With row p and column q zeroed, the whole pivot is T += omega v^T, where v is row p with a 1 in
 * column q. That column then is the leaving variable's, so the tableau needs no identity block. */
static void append(slice *s, form_pivot pivot)
{
    bu_lazy *t = &s->block;
    const int64_t p = pivot.p - s->first_row, q = pivot.q - s->first_column;
    const double *alpha = pivot.column + s->first_row;
    bu_timer_step(&s->timer, "append", 3 * (double)(s->rows + s->cols) * sizeof(double),
                  (double)s->rows);
    double *omega = s->is_turned ? bu_lazy_next_v(t) : bu_lazy_next_u(t),
           *v = s->is_turned ? bu_lazy_next_u(t) : bu_lazy_next_v(t);
    if (!t->device->is_host) {
        bu_upload(t->device, s->in, alpha, s->rows);
        alpha = s->in;
    }
    bu_omega(t->device, bu_span(omega, s->rows), &(bu_exchange){p, pivot.column[pivot.p], alpha});
    bu_upload(t->device, v, pivot.row + s->first_column, s->cols);
    if (has_row(s, pivot.p))
        (s->is_turned ? bu_lazy_clear_column : bu_lazy_clear_row)(t, p);
    if (has_column(s, pivot.q)) {
        (s->is_turned ? bu_lazy_clear_row : bu_lazy_clear_column)(t, q);
        bu_fill(t->device, bu_span(v + q, 1), 1);
    }
    t->pending++;
}

static void multiply(slice *s, const slice_job *job)
{
    bu_device *device = s->pool.device;
    bu_lazy *t = &s->block;
    const bool plain = job->task == SLICE_MULTIPLY, along_rows = plain != s->is_turned;
    const int64_t whole = plain ? s->lp->n : s->lp->m,
                  first = plain ? s->first_column : s->first_row;
    bu_matrix in = bu_rows(along_rows ? t->v : t->u, 0, job->count),
              out = bu_rows(along_rows ? t->u : t->v, 0, job->count);
    if (job->count == 1) {
        in.data = s->in;
        out.data = s->out;
    }
    const double size = (double)s->rows * (double)s->cols;
    bu_timer_begin(&s->timer, PRICING);
    bu_timer_step(&s->timer, "products", size * sizeof(double), 2 * size * (double)job->count);
    for (int64_t v = 0; v < job->count; v++)
        bu_upload(device, bu_row(in, v).data, job->in + v * whole + first, in.cols);
    if (job->count == 1)
        (along_rows ? bu_lazy_multiply : bu_lazy_multiply_t)(t, in.data, out.data);
    else
        (along_rows ? device->ops->gemm_t : device->ops->gemm)(device, out, in, t->matrix);
    for (int64_t v = 0; v < job->count; v++)
        bu_download(device, s->partial + v * out.cols, bu_row(out, v).data, out.cols);
    bu_timer_end(&s->timer);
}

void slice_run(slice *s, const slice_job *job)
{
    if (job->task == SLICE_LOAD) {
        s->block.pending = 0;
        model_load(s->lp, s->pool.device,
                   (model_block){s->first_row, s->first_column, s->block.matrix, s->is_turned},
                   s->partial);
    } else if (job->task == SLICE_COLUMN || job->task == SLICE_ROW) {
        read_line(s, job);
    } else if (job->task == SLICE_EXCHANGE || job->task == SLICE_FOLD) {
        bu_timer_begin(&s->timer, UPDATE);
        if (job->task == SLICE_EXCHANGE)
            append(s, job->pivot);
        if (job->task == SLICE_FOLD || s->block.pending == s->block.u.rows)
            fold(s);
        bu_timer_end(&s->timer);
    } else {
        multiply(s, job);
    }
}
