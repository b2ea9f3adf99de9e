#include "nvprof/steps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cores.h"
#include "base/files.h"
#include "results/csv.h"

static const char *column_of(int which)
{
    static const char *const names[STEP_COUNTERS] = {
        "calls", "seconds", "bytes", "flops", "share", "gb_s", "gflops", "of_copy", "of_gemm"};
    return which == STEP_CORE_WAIT ? "core_wait"
           : which < STEP_COUNTERS ? names[which]
                                   : counter_columns[which - STEP_COUNTERS];
}

bu_status steps_add(step_list *list, const step_row *row, bu_error *error)
{
    if (!grow_array(&list->rows, &list->capacity, list->count + 1, sizeof *row))
        return OUT_OF_MEMORY(error);
    list->rows[list->count++] = *row;
    return BU_OK;
}

bu_status steps_write(const step_list *list, const char *path, bu_error *error)
{
    output out;
    TRY(output_open(&out, path, error));
    fputs("scheme,step,device,m,threads,rep", out.file);
    for (int i = 0; i < STEP_MEASURES; i++)
        fprintf(out.file, ",%s", column_of(i));
    fputs("\r\n", out.file);
    for (int64_t r = 0; r < list->count; r++) {
        const step_row *row = &list->rows[r];
        const char *texts[] = {row->scheme, row->step, row->device};
        for (int i = 0; i < COUNT(texts); i++) {
            csv_put_text(out.file, texts[i]);
            fputc(',', out.file);
        }
        fprintf(out.file, "%ld,%ld,%ld", (long)row->m, (long)row->threads, (long)row->rep);
        for (int i = 0; i < STEP_MEASURES; i++)
            fprintf(out.file, ",%s",
                    isfinite(row->value[i]) ? format_short("%.6g", row->value[i]).text : "");
        fputs("\r\n", out.file);
    }
    return output_commit(&out, error);
}

static bu_status read_records(step_list *list, csv_reader *reader, bu_error *error)
{
    static const char *const keys[] = {"scheme", "step", "device", "m", "threads", "rep"};
    int at[COUNT(keys)];
    for (int i = 0; i < COUNT(keys); i++)
        TRY(csv_require(reader, keys[i], &at[i], error));
    for (;;) {
        csv_step step;
        TRY(csv_next(reader, &step, error));
        if (step != CSV_RECORD)
            return BU_OK;
        step_row row;
        int64_t *counts[] = {&row.m, &row.threads, &row.rep};
        format_into(row.scheme, sizeof row.scheme, "%s", csv_text(reader, at[0]));
        format_into(row.step, sizeof row.step, "%s", csv_text(reader, at[1]));
        format_into(row.device, sizeof row.device, "%s", csv_text(reader, at[2]));
        for (int i = 0; i < COUNT(counts); i++) {
            double count;
            TRY(csv_number(reader, at[3 + i], &count, error));
            if (!(count >= 0 && count < 1e15))
                return csv_fail(reader, error, "%s must be a count", keys[3 + i]);
            *counts[i] = (int64_t)count;
        }
        for (int i = 0; i < STEP_MEASURES; i++)
            TRY(csv_number(reader, csv_column(reader, column_of(i)), &row.value[i], error));
        TRY(steps_add(list, &row, error));
    }
}

bu_status steps_read(step_list *list, const char *path, bu_error *error)
{
    csv_reader *reader;
    TRY(csv_open(path, "step", &reader, error));
    bu_status status = read_records(list, reader, error);
    csv_close(reader);
    return status;
}

bool steps_match(const step_row *a, const step_row *b)
{
    return a->m == b->m && a->threads == b->threads && strcmp(a->scheme, b->scheme) == 0 &&
           strcmp(a->step, b->step) == 0;
}

bool steps_is_first(const step_list *list, const step_row *row)
{
    const step_row *first = list->rows;
    while (!steps_match(first, row))
        first++;
    return first == row;
}

summary steps_summary(const step_list *list, const step_row *like, step_measure which)
{
    double *values = malloc((size_t)(list->count + 1) * sizeof *values);
    int64_t count = 0;
    bool is_disturbed = false;
    for (int64_t i = 0; values && i < list->count; i++) {
        if (!steps_match(&list->rows[i], like))
            continue;
        values[count++] = list->rows[i].value[which];
        is_disturbed |= list->rows[i].value[STEP_CORE_WAIT] > BUSY_SHARE;
    }
    summary result = summarize(values, count);
    result.is_disturbed = is_disturbed;
    free(values);
    return result;
}
