/* The sections and statements of a file in CPLEX's LP format.
 *
 * Keywords are not reserved. One is taken as a variable wherever a variable must come, and where
 * the rest of its line shows it to be one. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lp/cplex_model.h"

typedef struct reader {
    cplex_model model;
    cplex_section current;
    cplex_tokens token;
} reader;

/* A sum of terms. Those with variables have gone into the model. */
typedef struct expression {
    double constant;
    int64_t terms, variables;
} expression;

static bool is_other(const cplex_tokens *t, char symbol)
{
    return t->kind == TOKEN_OTHER && *t->text == symbol;
}

static bool in_objective(const reader *r)
{
    return r->current == CPLEX_MINIMIZE || r->current == CPLEX_MAXIMIZE;
}

/* The section that the token opens. Before a sign, "max" and "st" do so only in their turn. */
static cplex_section next_section(const reader *r)
{
    const cplex_tokens *t = &r->token;
    const cplex_section section = tokens_section(t);
    const bool is_past = (section <= CPLEX_MAXIMIZE && r->current != CPLEX_NO_SECTION) ||
                         (section == CPLEX_CONSTRAINTS && !in_objective(r));
    const char next = *past_blanks(t->rest);
    return is_past && (next == '+' || next == '-') ? CPLEX_NO_SECTION : section;
}

/* Where the terms may also have ended. */
static bool is_variable(const reader *r)
{
    return r->token.kind == TOKEN_NAME && !(r->token.starts_line && next_section(r));
}

static bu_status read_signs(cplex_tokens *t, double *sign)
{
    for (*sign = 1; t->kind == TOKEN_SIGN;) {
        *sign *= t->value;
        TRY(tokens_next(t));
    }
    return BU_OK;
}

/* Leaves the number as the token, so that a message about its value has its line. */
static bu_status reach_number(cplex_tokens *t, double *value)
{
    TRY(read_signs(t, value));
    if (t->kind != TOKEN_NUMBER)
        return tokens_expected(t, "a number");
    *value *= t->value;
    return BU_OK;
}

/* Some programs write "[ ] / 2" for a quadratic part with no terms. */
static bu_status pass_empty_brackets(cplex_tokens *t)
{
    TRY(tokens_next(t));
    if (!is_other(t, ']'))
        return reading_fail(t->in, "a quadratic term: this is not a linear program");
    TRY(tokens_next(t));
    if (!is_other(t, '/'))
        return BU_OK;
    double divisor;
    TRY(tokens_next(t));
    TRY(reach_number(t, &divisor));
    return tokens_next(t);
}

static bu_status take_variable(reader *r, double coefficient, expression *sum)
{
    cplex_tokens *t = &r->token;
    int64_t column;
    if (t->kind != TOKEN_NAME)
        return tokens_expected(t, "a number or a variable");
    TRY(cplex_column_of(&r->model, t->text, false, &column));
    TRY((in_objective(r) ? cplex_add_cost : cplex_add_entry)(&r->model, column, coefficient));
    sum->variables++;
    return tokens_next(t);
}

/* [signs] [number] [*] [variable] */
static bu_status read_term(reader *r, expression *sum)
{
    cplex_tokens *t = &r->token;
    double coefficient;
    TRY(read_signs(t, &coefficient));
    if (is_other(t, '['))
        return pass_empty_brackets(t);
    if (t->kind != TOKEN_NUMBER)
        return take_variable(r, coefficient, sum);
    coefficient *= t->value;
    if (sum->terms || in_objective(r)) /* or else it may be a bound */
        TRY(reading_check_coefficient(t->in, coefficient));
    TRY(tokens_next(t));
    if (is_other(t, '*')) {
        TRY(tokens_next(t));
    } else if (!is_variable(r)) {
        sum->constant += coefficient;
        return BU_OK;
    }
    return take_variable(r, coefficient, sum);
}

static bu_status read_expression(reader *r, expression *sum)
{
    const cplex_tokens *t = &r->token;
    *sum = (expression){0};
    for (bool has_term = t->kind == TOKEN_NUMBER || is_variable(r) || is_other(t, '[');
         has_term || t->kind == TOKEN_SIGN; has_term = false) {
        TRY(read_term(r, sum));
        sum->terms++;
    }
    if (sum->terms > 1 || in_objective(r))
        TRY(reading_check_coefficient(t->in, sum->constant));
    return BU_OK;
}

static bu_status read_comparison(cplex_tokens *t, const char *expected, comparison *sense)
{
    *sense = t->sense;
    return t->kind == TOKEN_COMPARISON ? tokens_next(t) : tokens_expected(t, expected);
}

/* In "number <= ... <= number", both must point the same way. */
static bu_status reach_far_side(cplex_tokens *t, comparison first, double *value)
{
    if (t->sense != first || first == EQUAL)
        return reading_fail(t->in, "two comparisons in a statement must both be <=, or both >=");
    TRY(tokens_next(t));
    return reach_number(t, value);
}

/* What follows "number <=" in a constraint. */
static bu_status read_turned_row(reader *r, comparison sense, double near)
{
    expression middle;
    TRY(read_expression(r, &middle));
    if (!middle.terms)
        return tokens_expected(&r->token, "a number or a variable");
    const bool is_ranged = r->token.kind == TOKEN_COMPARISON;
    if (!middle.variables && !is_ranged)
        return cplex_bound_row(&r->model, sense, middle.constant - near);
    TRY(cplex_bound_row(&r->model, -sense, near - middle.constant));
    if (!is_ranged)
        return BU_OK;
    double far = 0;
    TRY(reach_far_side(&r->token, sense, &far));
    TRY(cplex_bound_row(&r->model, sense, far - middle.constant));
    return tokens_next(&r->token);
}

/* [label:] terms <= number, or [label:] number <= terms [<= number] */
static bu_status read_constraint(reader *r)
{
    cplex_tokens *t = &r->token;
    TRY(cplex_add_row(&r->model, t->kind == TOKEN_LABEL ? t->text : NULL));
    if (t->kind == TOKEN_LABEL && !*past_blanks(t->rest) && cplex_keyword_at(t->text, NULL))
        reading_warn(t->in, "'%s:' names a row; a section has no colon", t->text);
    if (t->kind == TOKEN_LABEL)
        TRY(tokens_next(t));
    expression left;
    comparison sense;
    double right;
    TRY(read_expression(r, &left));
    TRY(read_comparison(t, "+, -, <=, >= or =", &sense));
    if (left.terms && !left.variables) {
        TRY(read_turned_row(r, sense, left.constant));
    } else {
        TRY(reach_number(t, &right));
        TRY(cplex_bound_row(&r->model, sense, right - left.constant));
        TRY(tokens_next(t));
    }
    /* Otherwise more terms on the right would pass for the start of the next constraint. */
    return t->starts_line || t->kind == TOKEN_LABEL || next_section(r)
               ? BU_OK
               : tokens_expected(t, "a new line after the right-hand side, which is one number");
}

static bu_status read_bounded_name(reader *r, int64_t *column)
{
    if (r->token.kind != TOKEN_NAME)
        return tokens_expected(&r->token, "a variable");
    TRY(cplex_column_of(&r->model, r->token.text, true, column));
    return tokens_next(&r->token);
}

/* number <= variable [<= number] */
static bu_status read_turned_bound(reader *r)
{
    cplex_tokens *t = &r->token;
    int64_t column = 0;
    comparison sense;
    double value;
    TRY(reach_number(t, &value));
    TRY(tokens_next(t));
    TRY(read_comparison(t, "<=, >= or =", &sense));
    TRY(read_bounded_name(r, &column));
    TRY(cplex_bound_column(&r->model, column, -sense, value));
    if (t->kind != TOKEN_COMPARISON)
        return BU_OK;
    TRY(reach_far_side(t, sense, &value));
    TRY(cplex_bound_column(&r->model, column, sense, value));
    return tokens_next(t);
}

/* variable free, or variable <= number */
static bu_status read_bound(reader *r)
{
    cplex_tokens *t = &r->token;
    if (t->kind == TOKEN_SIGN || t->kind == TOKEN_NUMBER)
        return read_turned_bound(r);
    int64_t column = 0;
    TRY(read_bounded_name(r, &column));
    if (t->kind == TOKEN_NAME && strcasecmp(t->text, "free") == 0) {
        TRY(cplex_bound_column(&r->model, column, AT_LEAST, -INFINITY));
        TRY(cplex_bound_column(&r->model, column, AT_MOST, INFINITY));
        return tokens_next(t);
    }
    comparison sense;
    double value;
    TRY(read_comparison(t, "<=, >=, = or free", &sense));
    TRY(reach_number(t, &value));
    TRY(cplex_bound_column(&r->model, column, sense, value));
    return tokens_next(t);
}

static bu_status read_integer(reader *r)
{
    int64_t column = 0;
    TRY(read_bounded_name(r, &column));
    r->model.has_integers = true;
    r->model.columns[column].is_binary |= r->current == CPLEX_BINARY;
    return BU_OK;
}

/* In a list of integers, only its place can tell a column from a keyword of the same spelling. */
static bu_status ends_section(reader *r, bool *ends)
{
    const cplex_tokens *t = &r->token;
    const cplex_section next = next_section(r);
    *ends = next != CPLEX_NO_SECTION;
    if (!*ends || (r->current != CPLEX_GENERAL && r->current != CPLEX_BINARY) ||
        names_find(&r->model.column_names, t->text) < 0)
        return BU_OK;
    *ends = t->starts_line && !t->is_indented;
    return *ends ? reading_fail(t->in, "'%s' may be a column or a keyword here; rename the column",
                                t->text)
                 : BU_OK;
}

static bu_status read_objective(reader *r)
{
    cplex_tokens *t = &r->token;
    expression sum;
    r->model.maximize = r->current == CPLEX_MAXIMIZE;
    if (strncasecmp(t->start, "multi-objectives", strlen("multi-objectives")) == 0)
        return reading_fail(t->in, "several objectives are not supported; combine them in one");
    if (t->kind == TOKEN_LABEL)
        TRY(tokens_next(t));
    TRY(read_expression(r, &sum));
    r->model.offset = sum.constant;
    return next_section(r) ? BU_OK : tokens_expected(t, "+, - or a section such as Subject To");
}

static bu_status read_section(reader *r)
{
    cplex_tokens *t = &r->token;
    tokens_take_keyword(t);
    const short_text heading = excerpt(t->text);
    TRY(tokens_next(t));
    if (in_objective(r))
        return read_objective(r);
    for (;;) {
        bool ends;
        TRY(ends_section(r, &ends));
        if (ends)
            return BU_OK;
        if (t->kind == TOKEN_END)
            return tokens_expected(t, "End");
        if (r->current == CPLEX_NONLINEAR)
            return reading_fail(t->in, "a %s section: this is not a linear program", heading.text);
        TRY(r->current <= CPLEX_LAZY     ? read_constraint(r)
            : r->current == CPLEX_BOUNDS ? read_bound(r)
                                         : read_integer(r));
    }
}

/* Notes may follow the model, but nothing that was meant as part of one. */
static bu_status read_after_end(reading *in)
{
    for (;;) {
        text_line line;
        TRY(reading_next(in, &line));
        if (!line.text)
            return BU_OK;
        const char *text = past_blanks(line.text), *end = text;
        const cplex_section section = cplex_keyword_at(text, &end);
        if (section && section != CPLEX_END && (!*past_blanks(end) || *past_blanks(end) == '\\'))
            return reading_fail(in, "section %s follows End; is it of a second model?",
                                excerpt(text).text);
    }
}

static bu_status read_all(reader *r)
{
    cplex_tokens *t = &r->token;
    TRY(tokens_next(t));
    if (t->kind == TOKEN_END)
        return reading_fail(t->in, "the file is empty");
    r->current = cplex_keyword_at(t->start, NULL);
    if (!in_objective(r))
        return tokens_expected(t, "Minimize or Maximize, with which an LP file starts");
    while (r->current != CPLEX_END) {
        TRY(read_section(r));
        r->current = next_section(r);
        if (in_objective(r))
            return reading_fail(t->in, "a second objective");
    }
    return read_after_end(t->in);
}

bu_status cplex_parse(reading *in, lp_problem *problem)
{
    reader *r = calloc(1, sizeof *r);
    if (!r)
        return OUT_OF_MEMORY(&in->error);
    r->model.in = r->token.in = in;
    bu_status status = read_all(r);
    if (status == BU_OK)
        status = cplex_finish(&r->model, problem);
    cplex_model_free(&r->model);
    free(r);
    return status;
}
