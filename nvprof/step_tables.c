/* The tables of a profile. */
#include <math.h>
#include <string.h>

#include "nvprof/steps.h"

/* The columns that tell settings apart, beside the scheme and m. */
typedef struct varying {
    bool threads, device;
} varying;

static varying begin_table(table *t, const step_list *list)
{
    varying v = {0};
    for (int64_t i = 0; i < list->count; i++) {
        v.threads |= list->rows[i].threads != list->rows[0].threads;
        v.device |= strcmp(list->rows[i].device, list->rows[0].device) != 0;
    }
    table_columns(t, v.threads ? "<scheme|m|threads" : "<scheme|m");
    if (v.device)
        table_columns(t, "<device");
    return v;
}

static void begin_row(table *t, const step_row *row, varying v)
{
    table_add_text(t, row->scheme);
    table_add(t, "%ld", (long)row->m);
    if (v.threads)
        table_add(t, "%ld", (long)row->threads);
    if (v.device)
        table_add_text(t, row->device);
}

static void add_percent(table *t, double share)
{
    table_add(t, isnan(share) ? "-" : "%.1f%%", 100 * share);
}

static void add_rates(table *t, const double *median, bool has_counters)
{
    table_add_text(t, format_bytes(median[STEP_BYTES]).text);
    table_add_number(t, 3, median[STEP_GB_S]);
    table_add_number(t, 3, median[STEP_GFLOPS]);
    add_percent(t, median[STEP_OF_COPY]);
    add_percent(t, median[STEP_OF_GEMM]);
    for (int c = 0; has_counters && c < COUNTERS; c++)
        table_add_number(t, 4, median[STEP_COUNTERS + c]);
}

static table fill_table(table t, const step_list *list, bool has_rates)
{
    bool has_counters = false;
    for (int64_t i = 0; i < list->count; i++)
        has_counters |= !isnan(list->rows[i].value[STEP_COUNTERS]);
    const varying v = begin_table(&t, list);
    table_columns(&t, has_rates ? "<step|time|share|bytes|GB/s|GFLOP/s|of copy|of gemm"
                                : "<step|time|share");
    if (has_counters)
        table_columns(&t, "occupancy %|activity %|instr./warp|peak FLOP %");
    for (const step_row *row = list->rows; row < list->rows + list->count; row++) {
        if (!steps_is_first(list, row))
            continue;
        double median[STEP_MEASURES];
        for (int i = 0; i < STEP_MEASURES; i++)
            median[i] = steps_summary(list, row, (step_measure)i).median;
        begin_row(&t, row, v);
        table_add_text(&t, row->step);
        table_add_text(&t, format_seconds(median[STEP_SECONDS]).text);
        add_percent(&t, median[STEP_SHARE]);
        if (has_rates)
            add_rates(&t, median, has_counters);
    }
    return t;
}

table steps_table(const step_list *list)
{
    return fill_table(
        (table){
            .title = "The steps of an update, and any factorisation that it asks for",
            .note =
                "Medians of the means a pivot. Bytes and flops are counted from each step's "
                "definition. 'of copy' and 'of gemm' are "
                "its rates over those of one matrix copy and of the best product on this device."},
        list, true);
}

table solve_steps_table(const step_list *list)
{
    return fill_table((table){.title = "The steps of the solves",
                              .note =
                                  "A bare ftran or btran is what no named step covers. Each step "
                                  "includes one reading of the clock."},
                      list, false);
}

enum { IN_FTRAN, IN_BTRAN, IN_UPDATE, IN_FACTORISATION, PARTS };

static bool same_setting(const step_row *a, const step_row *b)
{
    return a->m == b->m && a->threads == b->threads && strcmp(a->scheme, b->scheme) == 0;
}

static void add_up(const step_list *list, const step_row *setting, bool are_solves,
                   double seconds[PARTS])
{
    for (const step_row *row = list->rows; row < list->rows + list->count; row++) {
        const int part = are_solves ? (*row->step == 'f' ? IN_FTRAN : IN_BTRAN)
                         : strcmp(row->step, "refactorise") == 0 ? IN_FACTORISATION
                                                                 : IN_UPDATE;
        if (same_setting(row, setting) && steps_is_first(list, row))
            seconds[part] += steps_summary(list, row, STEP_SECONDS).median;
    }
}

table parts_table(const step_list *update, const step_list *solves)
{
    table t = {.title = "The parts of a pivot"};
    const varying v = begin_table(&t, solves);
    table_columns(&t, "ftran|share|btran|share|update|share|factorise|share");
    for (const step_row *row = solves->rows; row < solves->rows + solves->count; row++) {
        const step_row *first = solves->rows;
        while (!same_setting(first, row))
            first++;
        if (first != row)
            continue;
        double seconds[PARTS] = {0}, total = 0;
        add_up(solves, row, true, seconds);
        add_up(update, row, false, seconds);
        for (int part = 0; part < PARTS; part++)
            total += seconds[part];
        begin_row(&t, row, v);
        for (int part = 0; part < PARTS; part++) {
            table_add_text(&t, format_seconds(seconds[part]).text);
            add_percent(&t, seconds[part] / total);
        }
    }
    return t;
}
