#include "results/csv.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/lines.h"

static const double MOST_BYTES = 8e9;
enum { MOST_LINES_ABOVE_HEADER = 10000 };

typedef struct record {
    int count;
    char *field[CSV_MOST_FIELDS];
    char text[2 * LONGEST_LINE + 2];
} record;

struct csv_reader {
    const char *path;
    line_reader *lines;
    int64_t line;
    char delimiter;
    char decimal; /* the decimal mark that the numbers so far have used, or 0 */
    bool allows_short_records;
    record header, current;
};

static bool looks_like_formula(const char *text)
{
    text += strspn(text, "' ");
    return *text && strchr("=+-@\t\r", *text);
}

void csv_put_text(FILE *file, const char *text)
{
    size_t length = strlen(text);
    bool quoted =
        strpbrk(text, ",;\"\r\n\t") || (length && (text[0] == ' ' || text[length - 1] == ' '));
    if (quoted)
        fputc('"', file);
    if (looks_like_formula(text))
        fputc('\'', file);
    for (const char *c = text; *c; c++)
        fprintf(file, *c == '"' ? "\"%c" : "%c", *c);
    if (quoted)
        fputc('"', file);
}

bu_status csv_fail(const csv_reader *reader, bu_error *error, const char *format, ...)
{
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    format_list(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return FAIL(error, BU_INVALID, "%s: line %ld: %s", reader->path, (long)reader->line, cause);
}

/* The length of the blank at `c`: a space, a tab that is no delimiter, or a no-break space. */
static int blank(const char *c, char delimiter)
{
    if (*c == ' ' || (*c == '\t' && delimiter != '\t'))
        return 1;
    return c[0] == '\xc2' && c[1] == '\xa0' ? 2 : 0;
}

/* Cuts the record's text into fields in place, trimming blanks outside quotes. */
static void split(record *r, char delimiter)
{
    char *from = r->text, *to = r->text;
    for (r->count = 0; r->count < CSV_MOST_FIELDS;) {
        while (blank(from, delimiter))
            from += blank(from, delimiter);
        char *kept = r->field[r->count++] = to;
        bool quoted = *from == '"';
        for (from += quoted; *from && (quoted || *from != delimiter);) {
            int width = quoted ? 0 : blank(from, delimiter);
            if (quoted && *from == '"' && *++from != '"') {
                quoted = false;
                continue;
            }
            for (int i = 0; i < (width ? width : 1); i++)
                *to++ = *from++;
            if (!width)
                kept = to;
        }
        bool last = *from++ == '\0';
        *kept = '\0';
        to = kept + 1;
        if (last)
            return;
    }
}

static int find_field(const record *r, const char *name, int from)
{
    for (int i = from; i < r->count; i++)
        if (strcasecmp(r->field[i], name) == 0)
            return i;
    return -1;
}

static bu_status find_header(csv_reader *r, const char *marker, bu_error *error)
{
    text_line line;
    do {
        TRY(lines_next(r->lines, &line, error));
        r->line = line.number;
        for (const char *delimiter = ",;\t|"; line.text && *delimiter; delimiter++) {
            memcpy(r->header.text, line.text, (size_t)line.length + 1);
            r->delimiter = *delimiter;
            split(&r->header, r->delimiter);
            if (r->header.count > 1 && find_field(&r->header, marker, 0) >= 0)
                return BU_OK;
        }
    } while (line.text && line.number < MOST_LINES_ABOVE_HEADER);
    if (line.number == 0)
        return FAIL(error, BU_INVALID, "%s: the file is empty", r->path);
    return FAIL(error, BU_INVALID, "%s: no header line with a column '%s'", r->path, marker);
}

static bu_status read_header(csv_reader *r, const char *marker, bu_error *error)
{
    TRY(lines_open(r->path, MOST_BYTES, &r->lines, error));
    TRY(find_header(r, marker, error));
    for (int i = 0; i < r->header.count; i++)
        if (*r->header.field[i] && find_field(&r->header, r->header.field[i], i + 1) >= 0)
            return csv_fail(r, error, "two columns are called '%s'",
                            excerpt(r->header.field[i]).text);
    return BU_OK;
}

bu_status csv_open(const char *path, const char *marker, csv_reader **reader, bu_error *error)
{
    csv_reader *r = calloc(1, sizeof *r);
    *reader = NULL;
    if (!r)
        return OUT_OF_MEMORY(error);
    r->path = path;
    const bu_status status = read_header(r, marker, error);
    if (status == BU_OK)
        *reader = r;
    else
        csv_close(r);
    return status;
}

void csv_close(csv_reader *reader)
{
    if (reader)
        lines_close(reader->lines);
    free(reader);
}

int csv_column(const csv_reader *reader, const char *name)
{
    return find_field(&reader->header, name, 0);
}

bu_status csv_require(const csv_reader *reader, const char *name, int *column, bu_error *error)
{
    *column = csv_column(reader, name);
    return *column >= 0 ? BU_OK : csv_fail(reader, error, "the header has no column '%s'", name);
}

void csv_allow_short_records(csv_reader *reader)
{
    reader->allows_short_records = true;
}

static bool ends_in_quotes(const char *text, char delimiter)
{
    bool quoted = false,
         may_open = true; /* a quote opens at a field's start, or just after closing */
    for (const char *c = text; *c; c++) {
        if (*c == '"' && (quoted || may_open)) {
            may_open = quoted;
            quoted = !quoted;
        } else if (!quoted)
            may_open = *c == delimiter || (may_open && *c == ' ');
    }
    return quoted;
}

/* Joins lines while a quoted field is open. */
static bu_status read_record(csv_reader *r, csv_step *step, bool *ended, bu_error *error)
{
    for (size_t used = 0;;) {
        text_line line;
        TRY(lines_next(r->lines, &line, error));
        *step = line.text ? CSV_RECORD : used ? CSV_CUT_SHORT : CSV_END;
        if (!line.text)
            return BU_OK;
        if (!used)
            r->line = line.number;
        if (used > LONGEST_LINE)
            return csv_fail(r, error, "a quote is never closed");
        memcpy(r->current.text + used, line.text, (size_t)line.length + 1);
        used += (size_t)line.length;
        *ended = line.ended;
        if (!ends_in_quotes(r->current.text, r->delimiter))
            return BU_OK;
        r->current.text[used++] = '\n';
    }
}

static int filled_length(const record *r)
{
    int count = r->count;
    while (count && !*r->field[count - 1])
        count--;
    return count;
}

bu_status csv_next(csv_reader *r, csv_step *step, bu_error *error)
{
    bool ended = true;
    do {
        TRY(read_record(r, step, &ended, error));
        if (*step == CSV_CUT_SHORT &&
            strchr(r->current.text, '\n') != strrchr(r->current.text, '\n'))
            return csv_fail(r, error, "a quote is never closed");
        if (*step != CSV_RECORD)
            return BU_OK;
        split(&r->current, r->delimiter);
    } while (filled_length(&r->current) == 0);
    const int expected = filled_length(&r->header), least = r->allows_short_records ? 1 : expected;
    if (r->current.count < least && !ended)
        *step = CSV_CUT_SHORT;
    else if (r->current.count < least || filled_length(&r->current) > r->header.count)
        return csv_fail(r, error, "%d fields, where the header has %d", r->current.count, expected);
    return BU_OK;
}

const char *csv_text(const csv_reader *reader, int column)
{
    const char *text =
        column < 0 || column >= reader->current.count ? "" : reader->current.field[column];
    return text + (text[0] == '\'' && looks_like_formula(text));
}

bu_status csv_number(csv_reader *r, int column, double *value, bu_error *error)
{
    const char *text = csv_text(r, column);
    *value = NAN;
    if (!*text || strcasecmp(text + (*text == '-'), "nan") == 0)
        return BU_OK;
    const char *name = r->header.field[column];
    short_text plain;
    *stpncpy(plain.text, text, sizeof plain.text - 1) = '\0';
    char *mark = strpbrk(plain.text, ".,"), decimal = '\0';
    if (mark) {
        decimal = *mark;
        *mark = '.';
    }
    if (strlen(text) >= sizeof plain.text || !parse_double(plain.text, value))
        return csv_fail(
            r, error,
            "%s is '%s', which is not a plain number; save the file without number formats", name,
            excerpt(text).text);
    if (decimal && r->decimal && decimal != r->decimal)
        return csv_fail(r, error,
                        "%s is '%s', but earlier numbers have the decimal mark '%c'; save the "
                        "file without thousands separators",
                        name, excerpt(text).text, r->decimal);
    if (decimal)
        r->decimal = decimal;
    return BU_OK;
}
