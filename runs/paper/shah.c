/* The tables, figures and claims of Shah et al. (2020). */
#include <math.h>
#include <string.h>

#include "runs/paper/items.h"

/* In the paper's order of speed, with the doubles that each holds. */
static const struct {
    const char *name, *doubles;
} six[] = {{"ele-pro", "m² + 2m"}, {"col-wise", "m² + m"}, {"mpfi", "2m² + m"},
           {"ele-mod", "m² + m"},  {"ele-orig", "2m²"},    {"pfi", "3m²"}};
enum { LARGE = 2000 }; /* the paper's means are from this m up */
/* The paper says "comparable to", and gives no figure. */
static const double ABOUT_ONE_COPY = 1.25;

static interval gain_over(const evidence *e, const char *scheme, int64_t least_m, measure which)
{
    return mean_ratio(&e->runs, (pick){.scheme = scheme, .least_m = least_m},
                      (pick){.scheme = "ele-pro"}, which);
}

static void draw_memory(report *out, const evidence *e)
{
    const int64_t m = largest_m(&e->runs);
    table t = {.note = "Measured at the largest size. Rows are padded to whole cache lines."};
    table_columns(&t, "<scheme|<doubles, by the paper|m|held|doubles / m²");
    for (int s = 0; s < COUNT(six); s++) {
        const double bytes = cell_median(
            find_cell(&e->runs, (pick){.scheme = six[s].name, .least_m = m}, NULL), SCHEME_BYTES);
        table_add_text(&t, six[s].name);
        table_add_text(&t, six[s].doubles);
        table_add(&t, "%ld", (long)m);
        table_add_text(&t, isnan(bytes) ? "-" : format_bytes(bytes).text);
        table_add_number(&t, 4, bytes / sizeof(double) / (double)m / (double)m);
    }
    report_table(out, "table2", &t);
}

static void report_times(report *out, const evidence *e, const char *name, const char *mark,
                         const char *remark)
{
    table t = {.note = remark};
    table_columns(&t, "<problem|m|n|<scheme|<status|iterations|update|solve");
    for (const cell *first = e->runs.cells; first < e->runs.cells + e->runs.count; first++)
        for (int s = 0; find_cell(&e->runs, (pick){0}, first) == first && s < COUNT(six); s++) {
            const cell *c = find_cell(&e->runs, (pick){.scheme = six[s].name}, first);
            if (!c)
                continue;
            const char *flag = cell_ran(c) && !cell_finished(c) ? mark : "";
            table_add_text(&t, c->row->problem);
            table_add(&t, "%ld", (long)c->row->m);
            table_add(&t, "%ld", (long)c->row->n);
            table_add_text(&t, c->row->scheme);
            table_add_text(&t, cell_ran(c) ? lp_verdict_names[c->row->status] : c->row->reason);
            table_add(&t, isnan(cell_median(c, ITERATIONS)) ? "-" : "%s%.0f", flag,
                      cell_median(c, ITERATIONS));
            table_add_text(&t, format_seconds(cell_median(c, UPDATE_S)).text);
            table_add(&t, "%s%s", flag, format_seconds(cell_median(c, SOLVE_S)).text);
        }
    report_table(out, name, &t);
}

static void draw_random(report *out, const evidence *e)
{
    report_times(out, e, "table5", "≈ ",
                 "update is a mean a pivot. ≈ is extrapolated from a capped run, to the pivots of "
                 "a whole solve by the scheme active.");
}

static void judge_iterations(const evidence *e)
{
    int compared = 0, different = 0;
    for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++) {
        const cell *base = find_cell(&e->runs, (pick){.scheme = "ele-pro"}, c);
        if (c == base || !cell_finished(c) || !cell_finished(base))
            continue;
        compared++;
        different += cell_median(c, ITERATIONS) != cell_median(base, ITERATIONS);
    }
    claim_fact(
        e, "all six take the same iterations", "all equal",
        format_short("%d of %d whole solves as ele-pro", compared - different, compared).text,
        different  ? DOES_NOT_HOLD
        : compared ? HOLDS
                   : CANNOT_TELL);
}

static void draw_speed_ups(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){.name = "fig9a",
                         .title = "Fig. 9a: speed-up of the update over pfi",
                         .y_label = "times faster than pfi",
                         .log_y = true},
                (figure_view){.x = BY_M,
                              .y = UPDATE_S,
                              .point = ratio_point,
                              .context = &(against){.r = &e->runs,
                                                    .base = {.scheme = "pfi"},
                                                    .which = UPDATE_S,
                                                    .is_speed_up = true}});
    report_view(out, &e->runs,
                (figure){.name = "fig9b",
                         .title = "Fig. 9b: speed-up of the whole solve over pfi",
                         .y_label = "times faster than pfi",
                         .log_y = true},
                (figure_view){.x = BY_M,
                              .y = SOLVE_S,
                              .point = ratio_point,
                              .context = &(against){.r = &e->runs,
                                                    .base = {.scheme = "pfi"},
                                                    .which = SOLVE_S,
                                                    .is_speed_up = true,
                                                    .extrapolated = true}});
    report_view(out, &e->runs,
                (figure){.name = "update",
                         .title = "The update, against the limits of the device",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = UPDATE_S, .with_limits = true});
}

static void judge_ranking(const evidence *e)
{
    verdict whole = HOLDS;
    int held = 0;
    for (int s = 1; s < COUNT(six); s++) {
        const interval ratio = mean_ratio(&e->runs, (pick){.scheme = six[s].name, .least_m = LARGE},
                                          (pick){.scheme = six[s - 1].name}, UPDATE_S);
        const verdict found = verdict_of(ratio, 1, INFINITY);
        claim(e,
              format_short("%s's update takes longer than %s's", six[s].name, six[s - 1].name).text,
              "over 1", ratio, 1, INFINITY);
        held += found == HOLDS;
        whole =
            whole == DOES_NOT_HOLD || found == HOLDS || (whole == DISTURBED && found == CANNOT_TELL)
                ? whole
                : found;
    }
    claim_fact(e, "so the ranking of the six", "5 of 5 pairs",
               format_short("%d of 5 pairs", held).text, whole);

    ratio_pool pool = {0};
    for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++)
        if (picks((pick){.scheme = "ele-pro", .least_m = LARGE}, c))
            ratio_add(&pool, cell_summary(c, UPDATE_S), cell_summary(c, COPY_S));
    claim(e, "ele-pro's update costs at most about one copy", "about 1",
          ratio_interval(pool, CONFIDENCE_95), 0, ABOUT_ONE_COPY);
}

static void draw_steps(report *out, const evidence *e)
{
    table t = steps_table(&e->steps);
    report_table(out, "table6", &t);
    if (isnan(e->steps.rows->value[STEP_COUNTERS]))
        report_paragraph(out, "Table 7's occupancy, activity, instructions and peak-FLOP "
                              "efficiency need a GPU and its profiler.");
}

static void judge_copy_back(const evidence *e)
{
    const summary one = summarize((double[]){1, 1}, 2);
    ratio_pool pool = {0};
    for (const step_row *row = e->steps.rows; row < e->steps.rows + e->steps.count; row++)
        if (strcmp(row->scheme, "ele-orig") == 0 && strcmp(row->step, "copy-back") == 0 &&
            steps_is_first(&e->steps, row))
            ratio_add(&pool, steps_summary(&e->steps, row, STEP_SHARE), one);
    claim(e, "the copy back's share of ele-orig", "over 0.3", ratio_interval(pool, CONFIDENCE_95),
          0.3, INFINITY);
}

static void draw_blocks(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){.name = "fig8",
                         .title = "Fig. 8: block size (GPU) or strip width (CPU)",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = UPDATE_S});
    table t = {.title = "Table 4: the best size for each problem"};
    table_columns(&t, "m|best size|update|worst / best|<scheme");
    for (const cell *first = e->runs.cells; first < e->runs.cells + e->runs.count; first++) {
        const pick alike = {.scheme = first->row->scheme};
        if (find_cell(&e->runs, alike, first) != first || !cell_ran(first))
            continue;
        const cell *best = first;
        double worst = 0;
        for (const cell *c = first;
             c < e->runs.cells + e->runs.count && c->row->m == first->row->m && picks(alike, c);
             c++) {
            best = cell_median(c, UPDATE_S) < cell_median(best, UPDATE_S) ? c : best;
            worst = fmax(worst, cell_median(c, UPDATE_S));
        }
        table_add(&t, "%ld", (long)first->row->m);
        table_add_number(&t, 9, axis_value(best->row, BY_BLOCK_SIZE));
        table_add_text(&t, format_seconds(cell_median(best, UPDATE_S)).text);
        table_add_number(&t, 3, worst / cell_median(best, UPDATE_S));
        table_add_text(&t, first->row->scheme);
    }
    report_table(out, "table4", &t);
}

static void draw_netlib(report *out, const evidence *e)
{
    report_times(out, e, "table8", "> ",
                 "m and n are Table 3's. > marks a capped run: its figures cover only the first "
                 "pivots, without the set-up.");
    report_view(
        out, &e->runs,
        (figure){
            .name = "fig10a", .title = "Fig. 10a: update time over ele-pro's", .y_label = "ratio"},
        (figure_view){.x = BY_PROBLEM,
                      .y = UPDATE_S,
                      .point = ratio_point,
                      .context = &(against){
                          .r = &e->runs, .base = {.scheme = "ele-pro"}, .which = UPDATE_S}});
    report_view(
        out, &e->runs,
        (figure){
            .name = "fig10b", .title = "Fig. 10b: solve time over ele-pro's", .y_label = "ratio"},
        (figure_view){
            .x = BY_PROBLEM,
            .y = SOLVE_S,
            .point = ratio_point,
            .context = &(against){.r = &e->runs, .base = {.scheme = "ele-pro"}, .which = SOLVE_S},
            .remark = "A capped run covers only its pivots, without the set-up."});
}

static void judge_shared_memory(const evidence *e)
{
    int on_gpu = 0, refused = 0;
    for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++) {
        const bool counts = picks((pick){.scheme = "col-wise", .place = ON_ONE_GPU}, c);
        on_gpu += counts;
        refused += counts && strstr(c->row->reason, "shared memory");
    }
    claim_fact(e, "col-wise lacks shared memory for large problems", "2 of 6",
               on_gpu          ? format_short("%d of %d", refused, on_gpu).text
               : e->runs.count ? "a CPU has no such limit"
                               : "not run",
               refused  ? HOLDS
               : on_gpu ? DOES_NOT_HOLD
                        : CANNOT_TELL);
}

static void report_gains(report *out, const evidence *e, const char *name, int64_t least_m,
                         const char *remark)
{
    table t = {.note = remark};
    table_columns(&t, "<scheme|update|solve");
    for (int s = 1; s < COUNT(six); s++) {
        if (!find_cell(&e->runs, (pick){.scheme = six[s].name}, NULL))
            continue;
        bool capped = false;
        for (const cell *c = e->runs.cells; c < e->runs.cells + e->runs.count; c++)
            capped |= picks((pick){.scheme = six[s].name}, c) && !cell_finished(c);
        table_add_text(&t, six[s].name);
        table_add_text(&t, format_interval(gain_over(e, six[s].name, least_m, UPDATE_S)).text);
        table_add(&t, "%s%s", capped ? "≈ " : "",
                  format_interval(gain_over(e, six[s].name, least_m, SOLVE_S)).text);
    }
    report_table(out, name, &t);
}

static void draw_random_gains(report *out, const evidence *e)
{
    report_gains(out, e, "table9", LARGE,
                 "Each scheme's time over ele-pro's: geometric means for m ≥ 2000, with 95% "
                 "intervals. ≈ is extrapolated from capped runs.");
}

static void draw_netlib_gains(report *out, const evidence *e)
{
    report_gains(out, e, "table10", 0,
                 "Each scheme's time over ele-pro's: geometric means, with 95% intervals. ≈ "
                 "includes capped runs, which cover only the start of a solve.");
}

static void judge_random_gain(const evidence *e)
{
    claim_gain(e, "col-wise's update over ele-pro's, random", 1.174,
               gain_over(e, "col-wise", LARGE, UPDATE_S));
}
static void judge_netlib_gain(const evidence *e)
{
    claim_gain(e, "col-wise's update over ele-pro's, Netlib", 1.133,
               gain_over(e, "col-wise", 0, UPDATE_S));
}

const item shah_items[] = {{.names = "table2 shah",
                            .title = "Shah, Table 2: memory",
                            .experiments = "random",
                            .draw = draw_memory},
                           {.names = "table5 shah",
                            .title = "Shah, Table 5: the random problems",
                            .experiments = "random agreement reference",
                            .draw = draw_random,
                            .judge = judge_iterations},
                           {.names = "fig9 fig9a fig9b shah",
                            .title = "Shah, Fig. 9: speed-up over pfi",
                            .experiments = "random reference",
                            .draw = draw_speed_ups,
                            .judge = judge_ranking},
                           {.names = "table9 shah",
                            .title = "Shah, Table 9: mean speed-up of ele-pro",
                            .experiments = "random reference",
                            .draw = draw_random_gains,
                            .judge = judge_random_gain},
                           {.names = "table6 table7 shah",
                            .title = "Shah, Tables 6 and 7: the steps",
                            .experiments = "steps",
                            .draw = draw_steps,
                            .judge = judge_copy_back},
                           {.names = "fig8 table4 shah",
                            .title = "Shah, Fig. 8 and Table 4: block sizes",
                            .experiments = "blocks blocks-split",
                            .draw = draw_blocks},
                           {.names = "fig10 fig10a fig10b table3 table8 shah",
                            .title = "Shah, Tables 3 and 8, Fig. 10: Netlib",
                            .experiments = "netlib",
                            .draw = draw_netlib,
                            .judge = judge_shared_memory},
                           {.names = "table10 shah",
                            .title = "Shah, Table 10: mean speed-up of ele-pro on Netlib",
                            .experiments = "netlib",
                            .draw = draw_netlib_gains,
                            .judge = judge_netlib_gain},
                           {0}};
