#include "results/cells.h"

#include <stdlib.h>

#include "base/files.h"

cell_key row_key(const result_row *row)
{
    cell_key key;
    format_into(key.text, sizeof key.text, "%ld\1%ld\1%ld\1%ld\1%ld\1%s\1%s\1%s\1%s\1%s",
                (long)row->m, (long)row->n, (long)row->seed, (long)row->threads, (long)row->ranks,
                row->method, row->scheme, row->device, row->variant, row->problem);
    return key;
}

cell_key run_key(const result_row *row, int64_t rep)
{
    cell_key key;
    format_into(key.text, sizeof key.text, "%ld %.1000s", (long)rep, row_key(row).text);
    return key;
}

bu_status results_group(results *r, bu_error *error)
{
    const int64_t count = r->list.count;
    int64_t *cell_of = ARENA_NEW(&r->memory, int64_t, count);
    const result_row **members = ARENA_NEW(&r->memory, const result_row *, count);
    for (int64_t i = 0; !r->memory.failed && i < count; i++) {
        cell_of[i] = names_add(&r->keys, row_key(&r->list.rows[i]).text);
        r->memory.failed = cell_of[i] < 0;
    }
    r->cells = ARENA_NEW(&r->memory, cell, r->keys.count);
    if (r->memory.failed)
        return OUT_OF_MEMORY(error);
    r->count = r->keys.count;
    for (int64_t i = 0; i < count; i++)
        r->cells[cell_of[i]].count++;
    for (int64_t c = 0; c < r->count; c++) {
        r->cells[c].repeats = members;
        members += r->cells[c].count;
        r->cells[c].count = 0;
    }
    for (int64_t i = 0; i < count; i++) {
        cell *c = &r->cells[cell_of[i]];
        const result_row *row = c->repeats[c->count++] = &r->list.rows[i];
        if (!c->row || row->status > c->row->status)
            c->row = row;
    }
    return BU_OK;
}

bu_status results_load(results *r, const char *path, bu_error *error)
{
    *r = (results){0};
    path_text csv = is_folder(path) ? format_path("%s/results.csv", path) : format_path("%s", path);
    path_text machine = format_path("%s/machine.txt", folder_of(csv.text).text);
    TRY(rows_read(&r->list, csv.text, error));
    if (r->list.count == 0)
        return FAIL(error, BU_INVALID, "%s: holds no results", csv.text);
    if (file_exists(machine.text))
        TRY(notes_read(&r->machine, machine.text, error));
    return results_group(r, error);
}

void results_free(results *r)
{
    rows_free(&r->list);
    notes_free(&r->machine);
    names_free(&r->keys);
    arena_free(&r->memory);
    *r = (results){0};
}

const cell *results_find(const results *r, const result_row *like)
{
    int64_t found = names_find(&r->keys, row_key(like).text);
    return found < 0 ? NULL : &r->cells[found];
}

bool cell_was_disturbed(const cell *c)
{
    bool was = false;
    for (int64_t i = 0; c && i < c->count; i++)
        was |= c->repeats[i]->was_disturbed;
    return was;
}

summary cell_summary(const cell *c, measure which)
{
    double few[16];
    double *values = c && c->count > COUNT(few) ? malloc((size_t)c->count * sizeof *values) : few;
    int64_t count = 0;
    for (int64_t i = 0; c && values && i < c->count; i++)
        if (c->repeats[i]->status < LP_SKIPPED || which == RESIDUAL || which == BACKWARD_ERROR)
            values[count++] = c->repeats[i]->value[which];
    summary result = summarize(values, count);
    result.is_disturbed = cell_was_disturbed(c);
    if (values != few)
        free(values);
    return result;
}
