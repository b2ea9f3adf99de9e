/* The words of a file in CPLEX's LP format. A statement may run over any number of lines. */
#ifndef LP_CPLEX_TOKENS_H
#define LP_CPLEX_TOKENS_H

#include "lp/reading.h"

typedef enum cplex_section {
    CPLEX_NO_SECTION,
    CPLEX_MINIMIZE,
    CPLEX_MAXIMIZE,
    CPLEX_CONSTRAINTS,
    CPLEX_LAZY,
    CPLEX_BOUNDS,
    CPLEX_GENERAL,
    CPLEX_BINARY,
    CPLEX_NONLINEAR, /* any of those that must stay empty */
    CPLEX_END
} cplex_section;

/* The section whose keyword starts the text. `end` gets what follows that, and may be NULL. */
cplex_section cplex_keyword_at(const char *text, const char **end);

/* Whether a name could be taken for a keyword, for a part of one, or for a number. */
bool cplex_is_reserved(const char *name);

typedef enum token_kind {
    TOKEN_END, /* of the file */
    TOKEN_NAME,
    TOKEN_LABEL,  /* a name with its colon */
    TOKEN_NUMBER, /* with no sign; it may be infinite */
    TOKEN_SIGN,
    TOKEN_COMPARISON,
    TOKEN_OTHER
} token_kind;

typedef enum comparison { AT_MOST = -1, EQUAL = 0, AT_LEAST = 1 } comparison;

/* Holds the present token. Zero all but `in`, and call tokens_next for the first. */
typedef struct cplex_tokens {
    reading *in;
    token_kind kind;
    double value; /* of a number; 1 or -1 for a sign */
    comparison sense;
    bool starts_line, is_indented;
    const char *start, *rest; /* in the line: the token, and what follows it */
    char text[LONGEST_LINE + 1];
} cplex_tokens;

bu_status tokens_next(cplex_tokens *t);

/* The section that the token opens, unless the rest of its line shows it to be a variable. */
cplex_section tokens_section(const cplex_tokens *t);
/* Makes the token the whole keyword, which may be several words. */
void tokens_take_keyword(cplex_tokens *t);

/* Fails, and says what should have come in place of the token. */
bu_status tokens_expected(const cplex_tokens *t, const char *what);

#endif
