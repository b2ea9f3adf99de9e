#include "plots/table.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "results/csv.h"

void table_add_text(table *t, const char *text)
{
    int64_t size = (int64_t)strlen(text) + 1;
    t->failed = t->failed || !grow_array(&t->text, &t->capacity, t->used + size, 1);
    if (t->failed)
        return;
    memcpy(t->text + t->used, text, (size_t)size);
    t->used += size;
    t->fields++;
}

void table_add(table *t, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    table_add_text(t, text);
}

void table_add_number(table *t, int digits, double value)
{
    if (isnan(value))
        table_add_text(t, "-");
    else if (fabs(value) >= pow(10, digits) - 0.5 && fabs(value) < 1e9)
        table_add(t, "%.0f", value);
    else
        table_add(t, "%.*g", digits, value);
}

void table_column(table *t, const char *heading, bool is_text)
{
    if (t->columns == MOST_COLUMNS)
        return;
    t->is_text[t->columns++] = is_text;
    table_add_text(t, heading);
}

void table_columns(table *t, const char *headings)
{
    while (*headings) {
        const bool is_text = *headings == '<';
        const int length = (int)strcspn(headings += is_text, "|");
        table_column(t, format_short("%.*s", length, headings).text, is_text);
        headings += length + (headings[length] == '|');
    }
}

void table_free(table *t)
{
    free(t->text);
    *t = (table){0};
}

/* What stands around the parts of a table in each language. */
typedef struct markup {
    const char *before_title, *after_title, *row_start, *between, *row_end, *end, *before_note,
        *after_note;
} markup;

static const markup markups[] = {
    [AS_PLAIN] = {.before_title = "",
                  .after_title = "\n",
                  .row_start = "",
                  .between = "  ",
                  .row_end = "\n",
                  .end = "",
                  .before_note = "",
                  .after_note = "\n"},
    [AS_HTML] = {.before_title = "<h3>",
                 .after_title = "</h3>\n",
                 .row_start = "<tr>",
                 .between = "",
                 .row_end = "</tr>\n",
                 .end = "</table></div>\n",
                 .before_note = "<p class=note>",
                 .after_note = "</p>\n"},
    [AS_LATEX] = {.before_title = "% ",
                  .after_title = "\n",
                  .row_start = "",
                  .between = " & ",
                  .row_end = " \\\\\n",
                  .end = "\\hline\n\\end{tabular}\n",
                  .before_note = "% ",
                  .after_note = "\n"},
    [AS_CSV] = {.row_start = "", .between = ",", .row_end = "\r\n", .end = ""},
    [AS_MARKDOWN] = {.before_title = "**",
                     .after_title = "**\n\n",
                     .row_start = "| ",
                     .between = " | ",
                     .row_end = " |\n",
                     .end = "",
                     .before_note = "\n",
                     .after_note = "\n"},
};

static void put_between(FILE *file, language into, const char *before, const char *text,
                        const char *after)
{
    if (!text || into == AS_CSV)
        return;
    fputs(before, file);
    put_escaped(file, into == AS_LATEX ? AS_PLAIN : into, text); /* LaTeX gets these as comments */
    fputs(after, file);
}

static void put_start(const table *t, FILE *file, language into)
{
    if (into == AS_HTML)
        fputs("<div class=scroll><table>\n", file);
    if (into != AS_LATEX)
        return;
    fputs("\\begin{tabular}{", file);
    for (int c = 0; c < t->columns; c++)
        fputc(t->is_text[c] ? 'l' : 'r', file);
    fputs("}\n\\hline\n", file);
}

static void put_rule(const table *t, FILE *file, language into)
{
    if (into == AS_LATEX)
        fputs("\\hline\n", file);
    if (into != AS_MARKDOWN)
        return;
    for (int c = 0; c < t->columns; c++)
        fputs(t->is_text[c] ? "|---" : "|--:", file);
    fputs("|\n", file);
}

static void put_field(const table *t, FILE *file, language into, int64_t index, const char *text,
                      int width)
{
    int column = (int)(index % t->columns),
        padding = into == AS_PLAIN ? width - text_width(text) : 0;
    const char *tag = index < t->columns ? "th" : "td";
    if (into == AS_HTML)
        fprintf(file, "<%s%s>", tag, t->is_text[column] ? "" : " class=number");
    if (!t->is_text[column])
        fprintf(file, "%*s", padding, "");
    if (into == AS_CSV)
        csv_put_text(file, text);
    else
        put_escaped(file, into, text);
    if (t->is_text[column] && column + 1 < t->columns)
        fprintf(file, "%*s", padding, "");
    if (into == AS_HTML)
        fprintf(file, "</%s>", tag);
}

bu_status table_print(const table *t, FILE *file, language into, bu_error *error)
{
    if (t->failed)
        return OUT_OF_MEMORY(error);
    const markup *marks = &markups[into];
    int widths[MOST_COLUMNS] = {0};
    const char *text = t->text;
    for (int64_t i = 0; i < t->fields; i++, text += strlen(text) + 1)
        widths[i % t->columns] = (int)max64(widths[i % t->columns], text_width(text));

    put_between(file, into, marks->before_title, t->title, marks->after_title);
    put_start(t, file, into);
    text = t->text;
    for (int64_t i = 0; i < t->fields; i++, text += strlen(text) + 1) {
        fputs(i % t->columns ? marks->between : marks->row_start, file);
        put_field(t, file, into, i, text, widths[i % t->columns]);
        if ((i + 1) % t->columns == 0)
            fputs(marks->row_end, file);
        if (i + 1 == t->columns)
            put_rule(t, file, into);
    }
    fputs(marks->end, file);
    put_between(file, into, marks->before_note, t->note, marks->after_note);
    return BU_OK;
}

bu_status table_save(const table *t, const char *path, language into, bu_error *error)
{
    output out;
    TRY(output_open(&out, path, error));
    bu_status status = table_print(t, out.file, into, error);
    if (status == BU_OK)
        return output_commit(&out, error);
    output_abandon(&out);
    return status;
}
