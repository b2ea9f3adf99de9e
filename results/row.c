#include "results/row.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/cores.h"
#include "base/files.h"
#include "bu/device/real.h"
#include "results/csv.h"

/* COUNTED is an int64_t, WHOLE a double that holds an integer, and EXACT one written in full. */
typedef enum kind { TEXT, COUNTED, VERDICT, WHOLE, POSITIVE, EXACT } kind;

typedef struct column {
    const char *name;
    size_t offset;
    kind kind;
} column;

#define MEMBER(name) #name, offsetof(result_row, name)
#define VALUE(name, which) name, offsetof(result_row, value[which])

static const column columns[] = {
    {MEMBER(problem), TEXT},
    {MEMBER(m), COUNTED},
    {MEMBER(n), COUNTED},
    {MEMBER(seed), COUNTED},
    {MEMBER(method), TEXT},
    {MEMBER(scheme), TEXT},
    {MEMBER(device), TEXT},
    {MEMBER(threads), COUNTED},
    {MEMBER(rep), COUNTED},
    {MEMBER(status), VERDICT},
    {MEMBER(reason), TEXT},
    {VALUE("iterations", ITERATIONS), WHOLE},
    {VALUE("objective", OBJECTIVE), EXACT},
    {VALUE("residual", RESIDUAL), POSITIVE},
    {VALUE("update_s", UPDATE_S), POSITIVE},
    {VALUE("ftran_s", FTRAN_S), POSITIVE},
    {VALUE("btran_s", BTRAN_S), POSITIVE},
    {VALUE("solve_s", SOLVE_S), POSITIVE},
    {VALUE("copy_s", COPY_S), POSITIVE},
    {VALUE("scheme_bytes", SCHEME_BYTES), WHOLE},
    /* A reader does without any of the following. */
    {VALUE("block_size", BLOCK_SIZE), WHOLE},
    {VALUE("delay", DELAY), WHOLE},
    {VALUE("gpu_share", GPU_SHARE), POSITIVE},
    {MEMBER(variant), TEXT},
    {MEMBER(ranks), COUNTED},
    {VALUE("setup_s", SETUP_S), POSITIVE},
    {VALUE("reinversions", REINVERSIONS), WHOLE},
    {VALUE("reinvert_s", REINVERT_S), POSITIVE},
    {VALUE("gemm_gflops", GEMM_GFLOPS), POSITIVE},
    {MEMBER(kernels), TEXT},
    {VALUE("core_wait", CORE_WAIT), POSITIVE},
    {MEMBER(machine), TEXT},
    {MEMBER(shard), COUNTED},
    {VALUE("density", DENSITY), POSITIVE},
    {VALUE("backward_error", BACKWARD_ERROR), POSITIVE},
    {MEMBER(error_curve), TEXT},
    {VALUE("launches", LAUNCHES), POSITIVE},
    {VALUE("waits", WAITS), POSITIVE},
    {VALUE("wall_s", WALL_S), POSITIVE},
    {VALUE("factorise_s", FACTORISE_S), POSITIVE},
    {VALUE("result_density", RESULT_DENSITY), POSITIVE},
    {VALUE("factor_entries", FACTOR_ENTRIES), WHOLE},
    {VALUE("fill", FILL), POSITIVE},
    {VALUE("nucleus", NUCLEUS), WHOLE},
    {VALUE("reinversions_for_cost", FOR_COST), WHOLE},
    {VALUE("reinversions_for_pivot_error", FOR_PIVOT_ERROR), WHOLE},
    {VALUE("reinversions_for_small_pivot", FOR_SMALL_PIVOT), WHOLE},
    {VALUE("reinversions_for_drift", FOR_DRIFT), WHOLE},
    {VALUE("reinversions_for_limit", FOR_LIMIT), WHOLE},
    {VALUE("reinversions_for_switch", FOR_SWITCH), WHOLE},
    {VALUE("reinversions_for_other", FOR_OTHER), WHOLE},
    {MEMBER(entries_curve), TEXT},
    {MEMBER(cost_curve), TEXT},
    {MEMBER(counters), TEXT},
    {MEMBER(precision), TEXT},
    {VALUE("primal_infeasibility", PRIMAL_INFEASIBILITY), POSITIVE},
    {VALUE("dual_infeasibility", DUAL_INFEASIBILITY), POSITIVE},
    {VALUE("transfer_bytes", TRANSFER_BYTES), POSITIVE},
};
_Static_assert(COUNT(columns) == ALL_COLUMNS, "results/row.h counts the columns");
enum { REQUIRED_COLUMNS = 20 };

static void *member(const result_row *row, const column *c)
{
    return (char *)row + c->offset;
}

const char *measure_name(measure which)
{
    int i = 0;
    while (columns[i].offset != offsetof(result_row, value) + which * sizeof(double))
        i++;
    return columns[i].name;
}

void row_write_header(FILE *file, int column_count)
{
    for (int i = 0; i < column_count; i++)
        fprintf(file, "%s%s", i ? "," : "", columns[i].name);
    fputs("\r\n", file);
}

static void write_field(FILE *file, const result_row *row, const column *c)
{
    const void *at = member(row, c);
    if (c->kind == TEXT)
        csv_put_text(file, *(const char *const *)at);
    else if (c->kind == VERDICT)
        fputs(lp_verdict_names[row->status], file);
    else if (c->kind == COUNTED && *(const int64_t *)at >= 0)
        fprintf(file, "%ld", (long)*(const int64_t *)at);
    else if (c->kind != COUNTED && !isnan(*(const double *)at))
        fprintf(file, "%.*g", c->kind == POSITIVE ? 6 : 17, *(const double *)at);
}

void row_write(FILE *file, const result_row *row, int column_count)
{
    for (int i = 0; i < column_count; i++) {
        if (i)
            fputc(',', file);
        write_field(file, row, &columns[i]);
    }
    fputs("\r\n", file);
}

static bool has_setup_to_leave_out(const result_row *row)
{
    return (row->status == LP_PIVOT_LIMIT || row->status == LP_STOPPED_EARLY) &&
           row->value[SETUP_S] < row->value[SOLVE_S];
}

/* What follows from the columns. An earlier release wrote no factorise_s. */
static void derive(result_row *row)
{
    double *value = row->value;
    const double pivots = value[ITERATIONS] > 0 ? value[ITERATIONS] : NAN;
    value[PIVOT_S] = (value[SOLVE_S] - (has_setup_to_leave_out(row) ? value[SETUP_S] : 0)) / pivots;
    if (isnan(value[FACTORISE_S]))
        value[FACTORISE_S] = value[REINVERT_S] / pivots;
    row->was_disturbed = row_was_on_busy_cores(row);
    row->ranks = max64(row->ranks, 1);
}

void rows_leave_out_setup(row_list *list)
{
    for (int64_t i = 0; i < list->count; i++) {
        result_row *row = &list->rows[i];
        if (has_setup_to_leave_out(row)) {
            if (row->value[REINVERSIONS] == 0)
                row->value[FACTORISE_S] = NAN;
            row->value[SOLVE_S] -= row->value[SETUP_S];
            row->value[SETUP_S] = 0;
        }
    }
}

double row_residual_limit(const result_row *row)
{
    return precision_named(row->precision) == BU_SINGLE ? 1e-2 : 1e-8;
}

double row_backward_error_limit(const result_row *row)
{
    return precision_named(row->precision) == BU_SINGLE ? 1e-3 : 1e-8;
}

bool row_is_inaccurate(const result_row *row)
{
    return row->value[BACKWARD_ERROR] > row_backward_error_limit(row);
}

bool row_has_suspect_residual(const result_row *row)
{
    return row->value[RESIDUAL] > row_residual_limit(row) &&
           !(row->value[BACKWARD_ERROR] <= row_backward_error_limit(row));
}

bool row_was_on_busy_cores(const result_row *row)
{
    return cores_were_busy(row->value[CORE_WAIT], fmax(row->value[SOLVE_S], row->value[WALL_S]));
}

int64_t rows_on_busy_cores(const row_list *list)
{
    int64_t count = 0;
    for (int64_t i = 0; i < list->count; i++)
        count += list->rows[i].was_disturbed;
    return count;
}

static const char *keep(row_list *list, const char *text)
{
    int64_t known = list->texts.count, found = names_find(&list->texts, text);
    if (found >= 0)
        return list->copies[found];
    char *copy = strdup(text);
    if (copy && grow_array(&list->copies, &list->copy_capacity, known + 1, sizeof copy) &&
        names_add(&list->texts, text) >= 0)
        return list->copies[known] = copy;
    free(copy);
    return NULL;
}

/* Copies the row, with its texts. */
static bu_status rows_add(row_list *list, const result_row *row, bu_error *error)
{
    result_row copy = *row;
    for (int i = 0; i < COUNT(columns); i++) {
        const char **text = member(&copy, &columns[i]);
        if (columns[i].kind != TEXT)
            continue;
        const char *above =
            list->count ? *(const char **)member(&list->rows[list->count - 1], &columns[i]) : NULL;
        *text = above && strcmp(above, *text) == 0 ? above : keep(list, *text);
        if (!*text)
            return OUT_OF_MEMORY(error);
    }
    if (!grow_array(&list->rows, &list->capacity, list->count + 1, sizeof copy))
        return OUT_OF_MEMORY(error);
    list->rows[list->count++] = copy;
    return BU_OK;
}

static bu_status read_field(csv_reader *csv, int at, const column *c, result_row *row,
                            bu_error *error)
{
    const char *text = csv_text(csv, at);
    if (c->kind == TEXT) {
        *(const char **)member(row, c) = text;
        return BU_OK;
    }
    if (c->kind == VERDICT) {
        for (row->status = 0; row->status < LP_VERDICTS; row->status++)
            if (strcasecmp(text, lp_verdict_names[row->status]) == 0)
                return BU_OK;
        return csv_fail(csv, error, "unknown status '%s'", excerpt(text).text);
    }
    int64_t count;
    double value;
    bool whole = c->kind == COUNTED || c->kind == WHOLE;
    TRY(csv_number(csv, at, &value, error));
    if (c->kind != EXACT && value < 0)
        return csv_fail(csv, error, "%s is negative", c->name);
    const char *mark = strpbrk(text, ".,"); /* "1,000" and "1.000" might be a thousand */
    bool grouped = mark && strlen(mark) == 4 && strspn(mark + 1, "0123456789") == 3;
    if (whole && !isnan(value) && (grouped || value != floor(value) || value > 0x1p63))
        return csv_fail(csv, error, "%s is '%s'; write it as a whole number without separators",
                        c->name, excerpt(text).text);
    if (c->kind != COUNTED)
        *(double *)member(row, c) = value;
    else
        *(int64_t *)member(row, c) = parse_integer(text, &count) ? count
                                     : value < 0x1p63            ? (int64_t)value
                                                                 : -1;
    return BU_OK;
}

static bu_status read_all(row_list *list, csv_reader *csv, bu_error *error)
{
    int at[COUNT(columns)];
    for (int i = 0; i < COUNT(columns); i++) {
        if (i < REQUIRED_COLUMNS)
            TRY(csv_require(csv, columns[i].name, &at[i], error));
        else
            at[i] = csv_column(csv, columns[i].name);
    }
    for (;;) {
        csv_step step;
        TRY(csv_next(csv, &step, error));
        list->cut_short = step == CSV_CUT_SHORT;
        if (step != CSV_RECORD)
            return BU_OK;
        result_row row = {0};
        for (int i = 0; i < COUNT(columns); i++)
            TRY(read_field(csv, at[i], &columns[i], &row, error));
        if (row.m < 0 || row.n < 0)
            return csv_fail(csv, error, "m or n is empty");
        derive(&row);
        TRY(rows_add(list, &row, error));
    }
}

bu_status rows_read(row_list *list, const char *path, bu_error *error)
{
    csv_reader *csv = NULL;
    bu_status status = csv_open(path, "scheme", &csv, error);
    if (status == BU_OK)
        status = read_all(list, csv, error);
    csv_close(csv);
    return status;
}

void rows_free(row_list *list)
{
    for (int64_t i = 0; i < list->texts.count; i++)
        free(list->copies[i]);
    free(list->copies);
    names_free(&list->texts);
    free(list->rows);
    *list = (row_list){0};
}

bool row_is_named(const result_row *row, const char *name)
{
    const char *scheme = strcmp(row->scheme, "none") == 0 ? row->method : row->scheme;
    const path_text words =
        format_path("%s %s %s threads=%ld precision=%s", scheme, row->method, row->variant,
                    (long)row->threads, *row->precision ? row->precision : "double");
    size_t length = strcspn(name, " ");
    if (length != strlen(scheme) || strncmp(name, scheme, length) != 0)
        return false;
    while (*(name += length + strspn(name + length, " "))) {
        length = strcspn(name, " ");
        if (!has_word(words.text, format_short("%.*s", (int)length, name).text))
            return false;
    }
    return true;
}
