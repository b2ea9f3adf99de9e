/* A table of text, printed for a terminal, Markdown, LaTeX, HTML or CSV. */
#ifndef PLOTS_TABLE_H
#define PLOTS_TABLE_H

#include "base/base.h"
#include "plots/escape.h"

enum { MOST_COLUMNS = 256 };

/* Add every column, and then the fields row by row. A zeroed table is empty. */
typedef struct table {
    const char *title, *note; /* may be NULL */
    int columns;
    bool is_text[MOST_COLUMNS]; /* aligned left; numbers are aligned right */
    char *text;                 /* the headings and then the fields, each ending in a zero */
    int64_t used, capacity, fields;
    bool failed;
} table;

/* Headings between bars. One that starts with '<' is over text: "<scheme|m|update". */
void table_columns(table *t, const char *headings);
void table_column(table *t, const char *heading, bool is_text);
PRINTF_LIKE(2) void table_add(table *t, const char *format, ...);
void table_add_text(table *t, const char *text);
/* "%.*g", and "-" for NaN. */
void table_add_number(table *t, int digits, double value);

bu_status table_print(const table *t, FILE *file, language into, bu_error *error);
bu_status table_save(const table *t, const char *path, language into, bu_error *error);
void table_free(table *t);

#endif
