/* The subcommands of bu-bench. */
#ifndef RUNS_COMMANDS_H
#define RUNS_COMMANDS_H

#include "runs/sweep/plan.h"

extern const cli_command check_command, compare_command, merge_command, paper_command, plot_command,
    profile_command, trace_command;

bu_status run_check(const cli_arguments *given, bu_registry *registry, bu_error *error);
bu_status run_compare(const cli_arguments *given, bu_registry *registry, bu_error *error);
bu_status run_merge(const cli_arguments *given, bu_registry *registry, bu_error *error);
bu_status run_paper(const cli_arguments *given, bu_registry *registry, bu_error *error);
bu_status run_plot(const cli_arguments *given, bu_registry *registry, bu_error *error);
bu_status run_profile(const cli_arguments *given, bu_registry *registry, bu_error *error);
bu_status run_trace(const cli_arguments *given, bu_registry *registry, bu_error *error);

/* The work of run_plot. `baseline` may be NULL. */
bu_status redraw_folder(const char *path, const char *baseline, bu_error *error);

/* The work of run_profile, which prints only with `show`. */
bu_status profile_run(const cli_arguments *given, const bu_registry *registry, bool show,
                      bu_error *error);

#endif
