#include "solve/driver/held.h"

#include <stdlib.h>
#include <string.h>

static const int64_t GONE = INT64_MIN;

void held_release(held_form *h)
{
    if (h->form)
        h->form->ops->close(h->form);
    free(h->form);
    arena_free(&h->memory);
    *h = (held_form){.made_for = h->made_for};
}

void held_keep_only_for(held_form *h, const bu_options *options)
{
    const short_text wanted = !options ? (short_text){""}
                                       : format_short("%ld %s %s", (long)options->threads,
                                                      options->scheme ? options->scheme : "",
                                                      options->device ? options->device : "");
    if (!options || strcmp(wanted.text, h->made_for.text) != 0)
        held_release(h);
    h->made_for = wanted;
}

/* Returns how many have gone. */
static int64_t renumber(int64_t *names, int64_t count, bool of_rows, const int64_t *place)
{
    int64_t gone = 0;
    for (int64_t k = 0; k < count; k++) {
        if (names[k] == GONE || (names[k] < 0) != of_rows)
            continue;
        const int64_t now = place[of_rows ? -1 - names[k] : names[k]];
        names[k] = now < 0 ? GONE : of_rows ? -1 - now : now;
        gone += now < 0;
    }
    return gone;
}

/* A basic slack and a non-basic column leave T as a line. Any other loss is one of the basis. */
void held_renumber(held_form *h, bool of_rows, const int64_t *place)
{
    const int64_t basic = renumber(h->basic, h->rows, of_rows, place),
                  nonbasic = renumber(h->nonbasic, h->columns, of_rows, place);
    if (of_rows ? nonbasic : basic) {
        held_release(h);
        return;
    }
    double *scale = of_rows ? h->scales.of_rows : h->scales.of_columns;
    int64_t *count = of_rows ? &h->scales.rows : &h->scales.columns,
            *scaled = of_rows ? &h->scaled_rows : &h->scaled_columns, kept = 0, still_scaled = 0;
    for (int64_t k = 0; k < *count; k++) {
        scale[kept] = scale[k];
        kept += place[k] >= 0;
        still_scaled += place[k] >= 0 && k < *scaled;
    }
    *count = kept;
    *scaled = still_scaled;
}

/* Scales that have seen less than a quarter of the rows or columns may not suit the rest. Starting
 * anew at each fourfold growth adds only a third to the cost of the last form. */
bool held_prepare(held_form *h, const form_ops *ops, const lp_problem *p)
{
    enum { MOST_GROWTH = 4 };
    const bool is_sparse = p->start;
    if (h->form && (h->form->ops != ops || h->was_sparse != is_sparse ||
                    p->m > MOST_GROWTH * h->scaled_rows || p->n > MOST_GROWTH * h->scaled_columns))
        held_release(h);
    if (h->form)
        return true;
    *h = (held_form){.form = calloc(1, ops->size),
                     .made_for = h->made_for,
                     .scaled_rows = p->m,
                     .scaled_columns = p->n,
                     .was_sparse = is_sparse};
    if (h->form)
        *h->form = (form){.ops = ops, .is_sparse = is_sparse && ops->keeps_sparsity};
    return h->form;
}

static int64_t list_kept(const int64_t *names, int64_t count, int64_t n, int64_t *variables,
                         int64_t *was)
{
    int64_t kept = 0;
    for (int64_t k = 0; k < count; k++) {
        if (names[k] == GONE)
            continue;
        variables[kept] = names[k] < 0 ? n - 1 - names[k] : names[k];
        was[kept++] = k;
    }
    return kept;
}

form_change held_partition(const held_form *h, partition *order, arena *memory)
{
    int64_t *row_was = ARENA_NEW(memory, int64_t, h->rows),
            *column_was = ARENA_NEW(memory, int64_t, h->columns);
    if (memory->failed)
        return (form_change){0};
    partition_reset(order);
    const form_change change = {
        .earlier_rows = h->rows,
        .earlier_columns = h->columns,
        .kept_rows = list_kept(h->basic, h->rows, order->n, order->basic, row_was),
        .kept_columns = list_kept(h->nonbasic, h->columns, order->n, order->nonbasic, column_was),
        .row_was = row_was,
        .column_was = column_was};
    for (int64_t i = 0; i < change.kept_rows; i++)
        order->place[order->basic[i]] = i;
    for (int64_t j = 0; j < change.kept_columns; j++)
        order->place[order->nonbasic[j]] = -1 - j;
    return change;
}

static int64_t *names_of(const int64_t *variables, int64_t count, int64_t n, arena *memory)
{
    int64_t *names = ARENA_NEW(memory, int64_t, count);
    for (int64_t k = 0; names && k < count; k++)
        names[k] = variables[k] < n ? variables[k] : n - 1 - variables[k];
    return names;
}

void held_keep(held_form *h, const scaled_model *lp, const partition *order)
{
    arena_free(&h->memory);
    h->rows = lp->m;
    h->columns = lp->n;
    h->basic = names_of(order->basic, lp->m, lp->n, &h->memory);
    h->nonbasic = names_of(order->nonbasic, lp->n, lp->n, &h->memory);
    h->scales = (model_scales){lp->m, lp->n, ARENA_NEW(&h->memory, double, lp->m),
                               ARENA_NEW(&h->memory, double, lp->n)};
    if (h->memory.failed) {
        held_release(h);
        return;
    }
    for (int64_t i = 0; i < lp->m; i++)
        h->scales.of_rows[i] = lp->row_scale[i] / lp->value_scale;
    for (int64_t j = 0; j < lp->n; j++)
        h->scales.of_columns[j] = lp->column_scale[j] * lp->value_scale;
}
