/* A figure: series of points. It is saved as a gnuplot script with its data, and drawn from those.
 */
#ifndef PLOTS_FIGURE_H
#define PLOTS_FIGURE_H

#include "base/names.h"

typedef enum point_kind {
    MEASURED,
    STOPPED,      /* from a run that a limit ended: ringed */
    EXTRAPOLATED, /* boxed */
    MISSING,      /* skipped or failed: a cross at the foot of the figure, and no value */
    POINT_KINDS
} point_kind;

enum { PIVOT_PARTS = 3 };

typedef struct point {
    double x, y, low, high;
    double parts[PIVOT_PARTS]; /* the seconds of a pivot's FTRAN, BTRAN and update */
    point_kind kind;
    int series;
} point;

enum { MOST_SERIES = 48 };

typedef struct figure {
    const char *name; /* of its files */
    const char *title, *x_label, *y_label;
    char caption[1024];
    bool log_x, log_y;
    bool is_scatter;     /* points are not joined */
    bool has_parts;      /* the points' parts are drawn side by side, below */
    name_set categories; /* if there are any, x is a category's number and points are not joined */
    name_set labels;     /* of the series */
    struct {
        int style, sibling;
    } series[MOST_SERIES];
    point *points;
    int64_t count, capacity;
    bool crowded, failed;
} figure;

/* Styles that are no scheme's: limits, drawn as plain lines. */
#define STYLE_COPY "one copy"
#define STYLE_GEMM "gemm rate"

/* Adds a point to the series `label`. `style` is a scheme's name, which has the same colour and
 * marker in every figure, or a STYLE_; NULL gives the series a look of its own. */
void figure_add(figure *f, const char *label, const char *style, point p);
double figure_category(figure *f, const char *name);

/* Whether any point has a value that its axes can show. */
bool figure_has_values(const figure *f);

/* Writes NAME.gp and NAME.dat, and has gnuplot draw NAME.svg, .png and .pdf. BU_UNSUPPORTED means
 * that only gnuplot is missing. */
bu_status figure_save(figure *f, const char *folder, bu_error *error);
void figure_free(figure *f);

#endif
