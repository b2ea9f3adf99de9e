#include <math.h>

#include "lp/mps.h"

/* Integers, which are all that the generator makes, skip the slow conversion. */
static void put_number(FILE *file, double value)
{
    if (fabs(value) < 1e15 && value == trunc(value))
        fprintf(file, " %ld", (long)value);
    else
        fprintf(file, " %.17g", value);
}

static void put_line(FILE *file, const char *start, int64_t number, double value)
{
    fprintf(file, "%s%ld", start, (long)number + 1);
    put_number(file, value);
    fputc('\n', file);
}

static char row_type(const lp_problem *p, int64_t i)
{
    if (p->row_lower[i] == p->row_upper[i])
        return 'E';
    if (isfinite(p->row_upper[i]))
        return 'L';
    return isfinite(p->row_lower[i]) ? 'G' : 'N';
}

static void put_columns(FILE *file, const lp_problem *p, int64_t *rows, double *values)
{
    fputs("COLUMNS\n", file);
    for (int64_t j = 0; j < p->n && !ferror(file); j++) {
        short_text start = format_short("\n C%ld", (long)j + 1);
        fprintf(file, "%s OBJ", start.text + 1);
        put_number(file, p->maximize ? -p->cost[j] : p->cost[j]);
        for (int64_t t = 0, count = lp_column(p, j, rows, values); t < count; t++) {
            fprintf(file, "%s R%ld", t % 2 ? start.text : "", (long)rows[t] + 1);
            put_number(file, values[t]);
        }
        fputc('\n', file);
    }
}

static void put_sides(FILE *file, const lp_problem *p)
{
    fputs("RHS\n", file);
    if (p->offset != 0)
        fprintf(file, " RHS OBJ %.17g\n", p->maximize ? p->offset : -p->offset);
    for (int64_t i = 0; i < p->m; i++)
        if (row_type(p, i) != 'N')
            put_line(file, " RHS R", i, row_type(p, i) == 'G' ? p->row_lower[i] : p->row_upper[i]);
    for (int64_t i = 0, ranges = 0; i < p->m; i++)
        if (row_type(p, i) == 'L' && isfinite(p->row_lower[i]))
            put_line(file, ranges++ ? " RNG R" : "RANGES\n RNG R", i,
                     p->row_upper[i] - p->row_lower[i]);
}

static void put_bounds(FILE *file, const lp_problem *p)
{
    for (int64_t j = 0, bounded = 0; j < p->n; j++) {
        double lower = p->lower[j], upper = p->upper[j];
        if (lower == 0 && isinf(upper))
            continue;
        if (!bounded++)
            fputs("BOUNDS\n", file);
        if (isinf(lower))
            fprintf(file, " %s BND C%ld\n", isinf(upper) ? "FR" : "MI", (long)j + 1);
        else if (lower != 0 || upper <= 0)
            put_line(file, lower == upper ? " FX BND C" : " LO BND C", j, lower);
        if (isfinite(upper) && lower != upper)
            put_line(file, " UP BND C", j, upper);
    }
}

bu_status mps_write(FILE *file, const lp_problem *p, const char *name, bu_error *error)
{
    arena memory = {0};
    int64_t *rows = ARENA_NEW(&memory, int64_t, p->m);
    double *values = ARENA_NEW(&memory, double, p->m);
    bu_status status = memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
    if (status == BU_OK) {
        /* The word FREE makes CLP read free format; other readers pass over it. */
        fprintf(file, "NAME %s FREE\nROWS\n N OBJ\n", name);
        for (int64_t i = 0; i < p->m; i++)
            fprintf(file, " %c R%ld\n", row_type(p, i), (long)i + 1);
        put_columns(file, p, rows, values);
        put_sides(file, p);
        put_bounds(file, p);
        fputs("ENDATA\n", file);
    }
    arena_free(&memory);
    return status;
}
