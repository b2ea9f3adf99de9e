/* One look for each scheme. Markers all differ, so a figure also reads in grey. */
#ifndef PLOTS_STYLE_H
#define PLOTS_STYLE_H

typedef struct style {
    const char *name, *colour;
    int marker; /* gnuplot's point type; 0 for a plain line */
    int dash;
} style;

/* The style of a scheme or a STYLE_; for other names, one that depends on the name alone. */
int style_for(const char *name);
/* The i-th of a cycle, for series that are not schemes. */
int style_in_turn(int i);
const style *style_at(int index);

#endif
