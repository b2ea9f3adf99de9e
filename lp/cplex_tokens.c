#include "lp/cplex_tokens.h"

#include <string.h>
#include <strings.h>

/* A keyword comes before any that is its start. */
static const struct {
    const char *words;
    cplex_section section;
} keywords[] = {{"minimize", CPLEX_MINIMIZE},
                {"minimise", CPLEX_MINIMIZE},
                {"minimum", CPLEX_MINIMIZE},
                {"min", CPLEX_MINIMIZE},
                {"maximize", CPLEX_MAXIMIZE},
                {"maximise", CPLEX_MAXIMIZE},
                {"maximum", CPLEX_MAXIMIZE},
                {"max", CPLEX_MAXIMIZE},
                {"subject to", CPLEX_CONSTRAINTS},
                {"such that", CPLEX_CONSTRAINTS},
                {"s.t.", CPLEX_CONSTRAINTS},
                {"st.", CPLEX_CONSTRAINTS},
                {"st", CPLEX_CONSTRAINTS},
                {"lazy constraints", CPLEX_LAZY},
                {"bounds", CPLEX_BOUNDS},
                {"bound", CPLEX_BOUNDS},
                {"general constraints", CPLEX_NONLINEAR},
                {"generals", CPLEX_GENERAL},
                {"general", CPLEX_GENERAL},
                {"gen", CPLEX_GENERAL},
                {"integers", CPLEX_GENERAL},
                {"integer", CPLEX_GENERAL},
                {"int", CPLEX_GENERAL},
                {"binaries", CPLEX_BINARY},
                {"binary", CPLEX_BINARY},
                {"bin", CPLEX_BINARY},
                {"semi-continuous", CPLEX_NONLINEAR},
                {"semis", CPLEX_NONLINEAR},
                {"semi", CPLEX_NONLINEAR},
                {"sos", CPLEX_NONLINEAR},
                {"pwlobj", CPLEX_NONLINEAR},
                {"pwl", CPLEX_NONLINEAR},
                {"user cuts", CPLEX_NONLINEAR},
                {"end", CPLEX_END}};

/* Word processors and web pages bring the minus sign, the dash and the comparisons of Unicode. */
static const struct symbol {
    const char *text;
    token_kind kind;
    int value;
} symbols[] = {{"+", TOKEN_SIGN, 1},
               {"->", TOKEN_OTHER, 0},
               {"-", TOKEN_SIGN, -1},
               {"<=", TOKEN_COMPARISON, AT_MOST},
               {"=<", TOKEN_COMPARISON, AT_MOST},
               {"<", TOKEN_COMPARISON, AT_MOST},
               {">=", TOKEN_COMPARISON, AT_LEAST},
               {"=>", TOKEN_COMPARISON, AT_LEAST},
               {">", TOKEN_COMPARISON, AT_LEAST},
               {"==", TOKEN_COMPARISON, EQUAL},
               {"=", TOKEN_COMPARISON, EQUAL},
               {"\xe2\x88\x92", TOKEN_SIGN, -1},
               {"\xe2\x80\x93", TOKEN_SIGN, -1},
               {"\xe2\x89\xa4", TOKEN_COMPARISON, AT_MOST},
               {"\xe2\x89\xa5", TOKEN_COMPARISON, AT_LEAST}};

static const struct symbol *symbol_at(const char *c)
{
    if (!*c || !strchr("+-<>=\xe2", *c))
        return NULL;
    for (int i = 0; i < COUNT(symbols); i++)
        if (strncmp(c, symbols[i].text, strlen(symbols[i].text)) == 0)
            return &symbols[i];
    return NULL;
}

static bool ends_name(const char *c)
{
    return !*c || blank_at(c) || strchr(":\\*^[]", *c) || symbol_at(c);
}

static const char *past_words(const char *text, const char *words)
{
    for (; *words; words++) {
        if (*words == ' ' && blank_at(text))
            text = past_blanks(text);
        else if (*words == (*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text))
            text++;
        else
            return NULL;
    }
    return ends_name(text) && *text != '[' ? text : NULL;
}

cplex_section cplex_keyword_at(const char *text, const char **end)
{
    for (int i = 0; i < COUNT(keywords); i++) {
        const char *past = past_words(text, keywords[i].words);
        if (past && end)
            *end = past;
        if (past)
            return keywords[i].section;
    }
    return CPLEX_NO_SECTION;
}

/* Some readers take any name that starts with "inf" or "nan" for a number. */
bool cplex_is_reserved(const char *name)
{
    for (int i = 0; i < COUNT(keywords); i++) {
        const size_t length = strcspn(keywords[i].words, " ");
        if (strncasecmp(name, keywords[i].words, length) == 0 && !name[length])
            return true;
    }
    return !strcasecmp(name, "free") || !strncasecmp(name, "inf", 3) ||
           !strncasecmp(name, "nan", 3);
}

static void take(cplex_tokens *t, token_kind kind, const char *end)
{
    t->kind = kind;
    t->rest = end;
    memcpy(t->text, t->start, (size_t)(end - t->start));
    t->text[end - t->start] = '\0';
}

/* Subscripts, as in x[a-b,1] or x(-1), may hold what would otherwise end the name. */
static const char *past_name(const char *c)
{
    for (int depth = 0; *c && !blank_at(c) && *c != '\\'; c++) {
        if (*c == '[' || *c == '(')
            depth++;
        else if (depth && (*c == ']' || *c == ')'))
            depth--;
        else if (!depth && ends_name(c))
            break;
    }
    return c;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bu_status scan_number(cplex_tokens *t)
{
    const char *c = t->start + strspn(t->start, "0123456789.,");
    if (*c == 'e' || *c == 'E') {
        const char *digits = c + 1 + (c[1] == '+' || c[1] == '-');
        if (is_digit(*digits))
            c = digits + strspn(digits, "0123456789.,");
    }
    take(t, TOKEN_NUMBER, c);
    return parse_double(t->text, &t->value) ? BU_OK : reading_refuse_number(t->in, t->text);
}

static bu_status scan_word(cplex_tokens *t)
{
    const char *end = past_name(t->start), *next = past_blanks(end);
    if (*next == ':') {
        take(t, TOKEN_LABEL, end);
        t->rest = next + 1;
        return BU_OK;
    }
    if (is_digit(*t->start) || *t->start == '.')
        return scan_number(t);
    take(t, TOKEN_NAME, end);
    if (!strcasecmp(t->text, "inf") || !strcasecmp(t->text, "infinity")) {
        t->kind = TOKEN_NUMBER;
        t->value = INFINITY;
    }
    return strcasecmp(t->text, "nan") ? BU_OK : reading_refuse_number(t->in, t->text);
}

/* Leaves `start` NULL at the end of the file. */
static bu_status find_token(cplex_tokens *t)
{
    t->starts_line = false;
    for (t->start = t->rest ? past_blanks(t->rest) : ""; !*t->start || *t->start == '\\';) {
        text_line line;
        if (*t->start && !file_notes_read(&t->in->notes, t->start + 1))
            return OUT_OF_MEMORY(&t->in->error);
        TRY(reading_next(t->in, &line));
        if (line.text && strstr(line.text, "\033["))
            return reading_fail(t->in, "a terminal's colour code; save the file as plain text");
        t->starts_line = true;
        t->start = line.text ? past_blanks(line.text) : NULL;
        t->is_indented = t->start != line.text;
        if (!t->start)
            break;
    }
    return BU_OK;
}

bu_status tokens_next(cplex_tokens *t)
{
    TRY(find_token(t));
    if (!t->start) {
        t->start = "";
        take(t, TOKEN_END, t->start);
        return BU_OK;
    }
    const struct symbol *symbol = symbol_at(t->start);
    if (symbol) {
        take(t, symbol->kind, t->start + strlen(symbol->text));
        t->value = symbol->value;
        t->sense = (comparison)symbol->value;
    } else if (ends_name(t->start) || strchr("(),;/", *t->start)) {
        take(t, TOKEN_OTHER, t->start + 1);
    } else {
        return scan_word(t);
    }
    return BU_OK;
}

cplex_section tokens_section(const cplex_tokens *t)
{
    const char *end = NULL;
    const cplex_section section =
        t->kind == TOKEN_NAME ? cplex_keyword_at(t->start, &end) : CPLEX_NO_SECTION;
    if (!end)
        return CPLEX_NO_SECTION;
    const struct symbol *next = symbol_at(past_blanks(end));
    const bool may_precede_sign = section <= CPLEX_CONSTRAINTS;
    if (next && !(next->kind == TOKEN_SIGN && may_precede_sign))
        return CPLEX_NO_SECTION;
    return past_words(past_blanks(end), "free") ? CPLEX_NO_SECTION : section;
}

void tokens_take_keyword(cplex_tokens *t)
{
    const char *end = t->rest;
    cplex_keyword_at(t->start, &end);
    end = *past_blanks(end) == ':' ? past_blanks(end) + 1 : end;
    take(t, TOKEN_NAME, end);
}

bu_status tokens_expected(const cplex_tokens *t, const char *what)
{
    if (t->kind == TOKEN_END)
        return reading_fail(t->in, "the file ends with no End; is it cut short?");
    if (t->kind == TOKEN_OTHER && strchr("[^*", *t->text))
        return reading_fail(t->in, "a quadratic term, at '%s': this is not a linear program",
                            excerpt(t->start).text);
    if (t->kind == TOKEN_OTHER && *t->text == '-')
        return reading_fail(t->in, "an indicator constraint: this is not a linear program");
    const char *hint = "";
    if (strchr(t->text, ';') || strncmp(t->start, "/*", 2) == 0)
        hint = ". The LP format is CPLEX's here, and not lp_solve's";
    else if (t->kind == TOKEN_NUMBER)
        hint = ". A name cannot start with a digit or a point";
    return reading_fail(t->in, "expected %s, not '%s'%s", what, excerpt(t->start).text, hint);
}
