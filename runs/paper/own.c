/* Our own figures: the faster schemes, and what speed costs in accuracy. */
#include "plots/field.h"
#include "plots/summary.h"
#include "runs/paper/items.h"

static void draw_limits(report *out, const evidence *e)
{
    report_view(out, &e->runs,
                (figure){.name = "limits",
                         .title = "The update, against the limits of the device",
                         .y_label = "seconds a pivot",
                         .log_y = true},
                (figure_view){.x = BY_M, .y = UPDATE_S, .with_limits = true});
    table t = summary_table(&e->runs);
    report_table(out, "limits", &t);
}

/* A figure for each problem and each rule of reinversion. */
static void draw_accuracy(report *out, const evidence *e)
{
    arena memory = {0};
    for (const cell *first = e->runs.cells; first < e->runs.cells + e->runs.count; first++) {
        if (find_cell(&e->runs, (pick){0}, first) != first)
            continue;
        for (int never = 1; never >= 0; never--) {
            results view = picked(&e->runs, (pick){.problem = first->row->problem}, &memory);
            int64_t kept = 0;
            for (int64_t i = 0; i < view.count; i++)
                if (picks((pick){.variant = "reinvert=never"}, &view.cells[i]) == never)
                    view.cells[kept++] = view.cells[i];
            view.count = kept;
            const short_text name =
                format_short("accuracy-%s-%s", first->row->seed < 0 ? "netlib" : "generated",
                             never ? "never" : "reinverted");
            report_view(out, &view,
                        (figure){.name = name.text,
                                 .title = never ? "Residual without reinversion"
                                                : "Residual with regular reinversion",
                                 .y_label = "relative residual",
                                 .log_y = true},
                        (figure_view){.x = BY_PIVOTS, .y = RESIDUAL});
        }
    }
    arena_free(&memory);
}

static void draw_field(report *out, const evidence *e)
{
    report_field(out, &e->runs);
    table t = summary_table(&e->runs);
    report_table(out, "field-runs", &t);
    t = field_standings(&e->runs);
    table_print(&t, stdout, AS_PLAIN, NULL);
    table_free(&t);
}

const item own_items[] = {{.names = "limits own",
                           .title = "Past the papers: delayed and active",
                           .experiments = "limits",
                           .draw = draw_limits},
                          {.names = "accuracy own",
                           .title = "Accuracy against pivots",
                           .experiments = "drift-planted drift-netlib",
                           .draw = draw_accuracy},
                          {.names = "field own",
                           .title = "The whole field, on the same traces",
                           .experiments = "field-generated field-netlib",
                           .draw = draw_field,
                           .is_later = true},
                          {0}};
