/* How series look. No two of a figure share a marker, so that it also reads in grey. */
#ifndef PLOTS_STYLE_H
#define PLOTS_STYLE_H

#include <stdbool.h>

enum { FIRST_LETTER = 'A' };

typedef struct style {
    const char *colour;
    int marker; /* gnuplot's point type, or from FIRST_LETTER on a letter; 0 for a plain line */
    int dash;
} style;

/* The usual look of a scheme or a STYLE_. NULL for any other name, and for NULL. */
const style *style_named(const char *name);

/* Gives each of so many series its usual look, which may be NULL, as far as no other has that. */
void styles_choose(const style *const *usual, int count, style *looks);

#endif
