/* What gnuplot.c and gnuplot_axes.c share. */
#ifndef PLOTS_GNUPLOT_H
#define PLOTS_GNUPLOT_H

#include "plots/escape.h"
#include "plots/figure.h"

/* Users' text, in quotes, and cut to so many bytes. */
void gnuplot_string(FILE *file, language into, const char *text, int longest);

/* The ranges and the tics. A small panel has fewer. */
void gnuplot_x_axis(FILE *file, const figure *f, bool is_small);
void gnuplot_y_axis(FILE *file, const figure *f);

#endif
