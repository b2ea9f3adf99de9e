/* A report: one self-contained page, report.html, with each figure also in figures/ and each table
 * also in tables/ as Markdown and LaTeX. The first failure sticks, and report_close returns it. */
#ifndef PLOTS_REPORT_H
#define PLOTS_REPORT_H

#include "base/files.h"
#include "plots/figure.h"
#include "plots/table.h"
#include "results/notes.h"

typedef struct report {
    const char *folder;
    output page;
    bool lacks_gnuplot; /* the figures' scripts and data are written, but nothing is drawn */
    bu_error error;
} report;

bu_status report_open(report *r, const char *folder, const char *title, bu_error *error);
bu_status report_close(report *r, bu_error *error);

void report_heading(report *r, const char *text);
PRINTF_LIKE(2) void report_paragraph(report *r, const char *format, ...);
void report_machine(report *r, const notes *machine);

/* Each frees what it is given. A figure without values is left out. */
void report_table(report *r, const char *name, table *t);
void report_figure(report *r, figure *f);

#endif
