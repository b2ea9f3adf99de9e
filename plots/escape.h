/* Writes users' text so that it stays text in each language. */
#ifndef PLOTS_ESCAPE_H
#define PLOTS_ESCAPE_H

#include <stdio.h>

typedef enum language {
    AS_PLAIN,
    AS_HTML,
    AS_LATEX,
    AS_MARKDOWN,
    AS_CSV,           /* only for a whole table */
    AS_GNUPLOT,       /* inside double quotes */
    AS_GNUPLOT_FORMAT /* the same where gnuplot expands %, as in the label of a tic */
} language;

/* Control characters become spaces, and bytes that are not UTF-8 are taken as Latin-1. */
void put_escaped(FILE *file, language into, const char *text);

/* Characters, not bytes. */
int text_width(const char *text);

#endif
