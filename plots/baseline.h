/* A table of problems by schemes: each one's time over that of a baseline. */
#ifndef PLOTS_BASELINE_H
#define PLOTS_BASELINE_H

#include "plots/views.h"

/* Prints the table, and saves it in the folder's tables/ as CSV, Markdown and LaTeX. The
 * baseline is the first setting for which row_is_named holds. */
bu_status baseline_show(const results *r, const char *name, const char *folder, bu_error *error);

void report_baseline(report *out, const results *r, const char *name);

#endif
