/* CPLEX's LP format, as far as its readers agree on it. */
#include <ctype.h>
#include <string.h>

#include "lp/copy.h"
#include "lp/cplex_tokens.h"
#include "lp/writing.h"

/* A line ends after the term that passes this width. Some readers take only 510 characters. */
enum { LINE_WIDTH = 78 };

static bool takes_name(const char *name)
{
    int depth = 0;
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (depth < 0 || !(isalnum(*c) || strchr("_.,()!#$%&?@{}|~", *c)))
            return false;
    }
    return !depth && (isalpha((unsigned char)*name) || *name == '_') && !cplex_is_reserved(name);
}

/* The readers disagree on "lower <= terms <= upper". */
static bool takes_row(double lower, double upper)
{
    return lower == upper || isinf(lower) || isinf(upper);
}

/* `width` is that of the line so far. A constant has no name. */
static void put_term(FILE *file, double value, const char *name, int *width)
{
    if (*width > LINE_WIDTH)
        *width = fprintf(file, "\n ");
    *width += fprintf(file, " %c %s%s%s", value < 0 ? '-' : '+', number_text(fabs(value)).text,
                      *name ? " " : "", name);
}

/* It names every column, since their order is that of their first appearance. */
static void put_objective(FILE *file, const lp_problem *p)
{
    fputs(p->maximize ? "Maximize\n" : "Minimize\n", file);
    int width = fprintf(file, " " OBJECTIVE_NAME ":");
    for (int64_t j = 0; j < p->n; j++)
        put_term(file, p->cost[j], names_at(&p->column_names, j), &width);
    if (p->offset != 0)
        put_term(file, p->offset, "", &width);
    fputc('\n', file);
}

static void put_row(FILE *file, const lp_problem *p, const lp_problem *rows, int64_t i)
{
    const double lower = p->row_lower[i], upper = p->row_upper[i];
    int width = fprintf(file, " %s:", names_at(&p->row_names, i));
    for (int64_t t = rows->start[i]; t < rows->start[i + 1]; t++)
        put_term(file, rows->value[t], names_at(&p->column_names, rows->index[t]), &width);
    if (rows->start[i] == rows->start[i + 1] && p->n)
        put_term(file, 0, names_at(&p->column_names, 0), &width);
    fprintf(file, " %s %s\n",
            lower == upper ? "="
            : isinf(upper) ? ">="
                           : "<=",
            number_text(isinf(upper) ? lower : upper).text);
}

static void put_bounds(FILE *file, const char *name, double lower, double upper)
{
    if (lower == upper)
        fprintf(file, " %s = %s\n", name, number_text(lower).text);
    else if (isinf(lower) && isinf(upper))
        fprintf(file, " %s free\n", name);
    else if (isfinite(upper))
        fprintf(file, " %s <= %s <= %s\n", isinf(lower) ? "-inf" : number_text(lower).text, name,
                number_text(upper).text);
    else if (lower != 0)
        fprintf(file, " %s >= %s\n", name, number_text(lower).text);
}

static bu_status write_problem(FILE *file, const lp_problem *p, bu_error *error)
{
    lp_problem rows;
    const bu_status status = lp_transpose(p, &rows, error);
    if (status == BU_OK) {
        put_objective(file, p);
        fputs("Subject To\n", file);
        for (int64_t i = 0; i < p->m && !ferror(file); i++)
            put_row(file, p, &rows, i);
        fputs("Bounds\n", file);
        for (int64_t j = 0; j < p->n; j++)
            put_bounds(file, names_at(&p->column_names, j), p->lower[j], p->upper[j]);
        fputs("End\n", file);
    }
    lp_destroy(&rows);
    return status;
}

const file_format cplex_format = {'\\', takes_name, takes_row, write_problem};
