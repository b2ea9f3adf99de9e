#include "plots/report.h"

#include <stdarg.h>

static const char style_sheet[] =
    "body{font:15px/1.5 "
    "system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:72rem;margin:2rem auto;padding:0 "
    "1rem}\n"
    "h2{margin-top:2.5rem;border-bottom:1px solid #ccc}h3{margin-bottom:.4rem;font-size:1rem}\n"
    ".scroll{overflow-x:auto}table{border-collapse:collapse;font-size:13px}\n"
    "th,td{padding:.2rem .6rem;text-align:left;vertical-align:top;border-bottom:1px solid "
    "#e4e4e4}\n"
    "th{border-bottom:2px solid "
    "#888}.number{text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}\n"
    ".note{color:#555;font-size:13px}img{display:block;width:100%;max-width:56rem;margin:1.5rem "
    "0}\n"
    /* On a phone a figure scrolls, like a table, since its text would shrink past reading. */
    "img{min-width:40rem}p{overflow-wrap:anywhere}td:first-child,td:not(:last-child){white-space:"
    "nowrap}\n"
    "td:last-child:not(.number){min-width:14rem}\n";

static void put_element(report *r, const char *tag, const char *text)
{
    fprintf(r->page.file, "<%s>", tag);
    put_escaped(r->page.file, AS_HTML, text);
    fprintf(r->page.file, "</%s>\n", tag);
}

bu_status report_open(report *r, const char *folder, const char *title, bu_error *error)
{
    *r = (report){.folder = folder};
    TRY(make_folders(format_path("%s/figures", folder).text, error));
    TRY(make_folders(format_path("%s/tables", folder).text, error));
    TRY(output_open(&r->page, format_path("%s/report.html", folder).text, error));
    fprintf(r->page.file,
            "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
            "<meta name=viewport "
            "content=\"width=device-width,initial-scale=1\">\n<style>\n%s</style>\n",
            style_sheet);
    put_element(r, "title", title);
    put_element(r, "h1", title);
    return BU_OK;
}

bu_status report_close(report *r, bu_error *error)
{
    fputs("</html>\n", r->page.file);
    TRY(output_commit(&r->page, error));
    return r->error.status == BU_OK ? BU_OK : FAIL(error, r->error.status, "%s", r->error.message);
}

void report_heading(report *r, const char *text)
{
    put_element(r, "h2", text);
}

void report_paragraph(report *r, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    put_element(r, "p", text);
}

static void keep_first(report *r, bu_status status, const bu_error *error)
{
    if (status != BU_OK && r->error.status == BU_OK)
        r->error = *error;
}

void report_table(report *r, const char *name, table *t)
{
    bu_error error;
    keep_first(r, table_print(t, r->page.file, AS_HTML, &error), &error);
    keep_first(
        r, table_save(t, format_path("%s/tables/%s.md", r->folder, name).text, AS_MARKDOWN, &error),
        &error);
    keep_first(
        r, table_save(t, format_path("%s/tables/%s.tex", r->folder, name).text, AS_LATEX, &error),
        &error);
    table_free(t);
}

void report_machine(report *r, const notes *machine)
{
    if (!machine->count)
        return;
    report_heading(r, "Machine");
    table t = {0};
    table_columns(&t, "<item|<value");
    for (int64_t i = 0; i < machine->count; i++) {
        table_add_text(&t, machine->items[i].key);
        table_add_text(&t, machine->items[i].value);
    }
    report_table(r, "machine", &t);
}

static void put_base64(FILE *to, FILE *from)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (;;) {
        unsigned char bytes[3] = {0};
        int count = (int)fread(bytes, 1, sizeof bytes, from),
            bits = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
        if (!count)
            return;
        for (int i = 0; i < 4; i++)
            fputc(i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=', to);
    }
}

/* As an image and not as inline SVG, so that nothing in a figure can act on the page. */
static void embed(report *r, const figure *f)
{
    FILE *picture = fopen(format_path("%s/figures/%s.svg", r->folder, f->name).text, "re");
    if (!picture) {
        report_paragraph(r, "Not drawn: %s. With gnuplot installed, bu-bench plot draws it.",
                         f->title);
        return;
    }
    fputs("<div class=scroll><img alt=\"", r->page.file);
    put_escaped(r->page.file, AS_HTML, f->title);
    fputs("\" src=\"data:image/svg+xml;base64,", r->page.file);
    put_base64(r->page.file, picture);
    fputs("\"></div>\n", r->page.file);
    fclose(picture);
}

void report_figure(report *r, figure *f)
{
    if (figure_has_values(f)) {
        bu_error error;
        bu_status status = figure_save(f, format_path("%s/figures", r->folder).text, &error);
        if (status == BU_UNSUPPORTED)
            r->lacks_gnuplot = true;
        else
            keep_first(r, status, &error);
        embed(r, f);
    }
    figure_free(f);
}
