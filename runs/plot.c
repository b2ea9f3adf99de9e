/* bu-bench plot */
#include "plots/baseline.h"
#include "runs/commands.h"
#include "runs/paper/items.h"

#include "runs/sweep/sweep.h"

const cli_command plot_command = {
    .name = "bu-bench plot",
    .purpose = "redraw a folder's figures, tables and report from its CSV",
    .usage = "DIR [--baseline NAME]",
    .about = "DIR is the folder of a sweep or of bu-bench paper, or a CSV file. The CSV may have "
             "been saved again by a spreadsheet. "
             "This rewrites the gnuplot scripts; to keep a script that you have restyled, run "
             "gnuplot on it yourself.",
    .examples = "bu-bench plot six\nbu-bench plot six --baseline ele-pro",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .omitted = ~FLAG_BIT(FLAG_BASELINE),
    .operands = 1,
    .operand_names = "a folder of results",
};

bu_status run_plot(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    (void)registry;
    return redraw_folder(cli_nth(given, CLI_OPERAND, 0), cli_value(given, FLAG_BASELINE), error);
}

bu_status redraw_folder(const char *path, const char *baseline, bu_error *error)
{
    if (file_exists(format_path("%s/paper.txt", path).text))
        return baseline
                   ? FAIL(error, BU_INVALID,
                          "--baseline takes the folder of a sweep, such as those within %s", path)
                   : paper_redraw(path, error);
    path_text folder = is_folder(path) ? format_path("%s", path) : folder_of(path);
    results r;
    report out;
    bu_status status = results_load(&r, path, error);
    if (status == BU_OK && r.list.cut_short)
        cli_warn("the last row of the CSV is cut short, and is left out");
    if (status == BU_OK && baseline)
        status = baseline_show(&r, baseline, folder.text, error);
    if (status == BU_OK)
        status = report_sweep(&out, &r, folder.text, baseline, error);
    if (status == BU_OK)
        announce_report(&out);
    results_free(&r);
    return status;
}
