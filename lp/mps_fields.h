/* Cutting one line of an MPS file into fields, and reading its numbers. */
#ifndef LP_MPS_FIELDS_H
#define LP_MPS_FIELDS_H

#include "base/lines.h"

enum { MOST_WORDS = 8 };

typedef struct mps_words {
    int count; /* MOST_WORDS stands for that many or more */
    const char *word[MOST_WORDS];
    char text[LONGEST_LINE + 1];
} mps_words;

/* Free format: words between blanks. */
void mps_split_free(const text_line *line, mps_words *words);

/* Fixed format: the fields that are not blank, which may hold spaces. False if the line does not
 * keep to the fixed columns. */
bool mps_split_fixed(const text_line *line, mps_words *words);

/* Accepts Fortran's D exponent, and infinity by name. */
bool mps_number(const char *word, double *value);

static inline const char *past_spaces(const char *c)
{
    c += *c == ' ';
    while (*c == ' ' || *c == '\t')
        c++;
    return c;
}

/* These read a line in place. Each passes white space and then a field, or gives NULL. */
static inline const char *mps_past_word(const char *text, const char *word)
{
    const char *c = past_spaces(text);
    if (c == text)
        return NULL;
    for (; *word; c++, word++)
        if (*c != *word)
            return NULL;
    return c;
}

static inline const char *mps_past_number(const char *text, double *value)
{
    const char *c = past_spaces(text);
    return c == text ? NULL : scan_decimal(c, value);
}

static inline bool mps_is_end(const char *text)
{
    return !*past_spaces(text);
}

#endif
