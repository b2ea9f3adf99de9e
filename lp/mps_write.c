/* Free MPS. */
#include <string.h>
#include <strings.h>

#include "lp/reading.h"
#include "lp/writing.h"

typedef struct writer {
    FILE *file;
    const lp_problem *p;
    double sign;    /* of the objective as it is written */
    char free_type; /* of a row with no bounds. Readers drop an N row, and keep a G row */
} writer;

/* Some readers take a column with the name of a section for that section. */
static bool takes_name(const char *name)
{
    for (const char *c = name; *c; c++)
        if (blank_at(c) || *c == '\x7f')
            return false;
    static const char *const reserved[] = {"NAME", "OBJSENSE", "MARKER", "RHS", "RNG", "BND"};
    for (int i = 0; i < COUNT(reserved); i++)
        if (strcasecmp(name, reserved[i]) == 0)
            return false;
    return !strchr("$*'", *name);
}

/* A reader finds one end of a range from the other and the width, and that sum rounds. */
static bool is_exact_from_above(double lower, double upper)
{
    return upper - (upper - lower) == lower;
}

static bool takes_row(double lower, double upper)
{
    const double width = upper - lower;
    return isinf(width) || (width >= 0 && width < FILE_INFINITY &&
                            (is_exact_from_above(lower, upper) || lower + width == upper));
}

static char row_type(const writer *w, int64_t i)
{
    const double lower = w->p->row_lower[i], upper = w->p->row_upper[i];
    if (lower == upper)
        return 'E';
    if (isinf(lower))
        return (char)(isinf(upper) ? w->free_type : 'L');
    return isfinite(upper) && is_exact_from_above(lower, upper) ? 'L' : 'G';
}

/* For the entries, of which there are too many for fprintf. */
static void put_word(FILE *file, const char *word)
{
    fputc_unlocked(' ', file);
    fputs_unlocked(word, file);
}

static void put_line(FILE *file, const char *start, const char *name, double value)
{
    fprintf(file, " %s %s %s\n", start, name, number_text(value).text);
}

static void put_columns(const writer *w, int64_t *rows, double *values)
{
    const lp_problem *p = w->p;
    short_text column_name, row_name;
    fputs("COLUMNS\n", w->file);
    for (int64_t j = 0; j < p->n && !ferror(w->file); j++) {
        const char *name = lp_column_name(p, j, &column_name);
        fprintf(w->file, " %s " OBJECTIVE_NAME " %s", name, number_text(w->sign * p->cost[j]).text);
        for (int64_t t = 0, count = lp_column(p, j, rows, values); t < count; t++) {
            if (t % 2) {
                fputc('\n', w->file);
                put_word(w->file, name);
            }
            put_word(w->file, lp_row_name(p, rows[t], &row_name));
            put_word(w->file, number_text(values[t]).text);
        }
        fputc('\n', w->file);
    }
}

static void put_sides(const writer *w)
{
    const lp_problem *p = w->p;
    short_text name;
    fputs("RHS\n", w->file);
    if (p->offset != 0)
        put_line(w->file, "RHS", OBJECTIVE_NAME, -w->sign * p->offset);
    for (int64_t i = 0; i < p->m; i++)
        if (row_type(w, i) != 'N')
            put_line(w->file, "RHS", lp_row_name(p, i, &name),
                     row_type(w, i) == 'G' ? p->row_lower[i] : p->row_upper[i]);
    for (int64_t i = 0, ranges = 0; i < p->m; i++) {
        const double width = p->row_upper[i] - p->row_lower[i];
        if (width == 0 || isinf(width))
            continue;
        if (!ranges++)
            fputs("RANGES\n", w->file);
        put_line(w->file, "RNG", lp_row_name(p, i, &name), width);
    }
}

static void put_bounds(FILE *file, const lp_problem *p)
{
    short_text buffer;
    for (int64_t j = 0, bounded = 0; j < p->n; j++) {
        double lower = p->lower[j], upper = p->upper[j];
        if (lower == 0 && isinf(upper))
            continue;
        if (!bounded++)
            fputs("BOUNDS\n", file);
        const char *name = lp_column_name(p, j, &buffer);
        if (isinf(lower))
            fprintf(file, " %s BND %s\n", isinf(upper) ? "FR" : "MI", name);
        else if (lower != 0 || upper <= 0)
            put_line(file, lower == upper ? "FX BND" : "LO BND", name, lower);
        if (isfinite(upper) && lower != upper)
            put_line(file, "UP BND", name, upper);
    }
}

static bu_status write_sections(const writer *w, const char *name, bu_error *error)
{
    const lp_problem *p = w->p;
    arena memory = {0};
    short_text buffer;
    int64_t *rows = ARENA_NEW(&memory, int64_t, p->m);
    double *values = ARENA_NEW(&memory, double, p->m);
    bu_status status = memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
    if (status == BU_OK) {
        /* The word FREE makes CLP read free format; other readers pass over it. */
        fprintf(w->file, "NAME %s FREE\n%sROWS\n N " OBJECTIVE_NAME "\n", name,
                p->maximize && w->sign > 0 ? "OBJSENSE\n MAX\n" : "");
        for (int64_t i = 0; i < p->m; i++)
            fprintf(w->file, " %c %s\n", row_type(w, i), lp_row_name(p, i, &buffer));
        put_columns(w, rows, values);
        put_sides(w);
        put_bounds(w->file, p);
        fputs("ENDATA\n", w->file);
    }
    arena_free(&memory);
    return status;
}

bu_status mps_write(FILE *file, const lp_problem *p, const char *name, bu_error *error)
{
    lp_problem unnamed = *p;
    unnamed.row_names = unnamed.column_names = (name_set){0};
    return write_sections(&(writer){file, &unnamed, p->maximize ? -1 : 1, 'N'}, name, error);
}

static bu_status write_problem(FILE *file, const lp_problem *p, bu_error *error)
{
    return write_sections(&(writer){file, p, 1, 'G'}, "model", error);
}

const file_format mps_format = {'*', takes_name, takes_row, write_problem};
