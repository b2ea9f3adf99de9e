/* A figure: series of points. It is saved as a gnuplot script with its data, and drawn from those.
 */
#ifndef PLOTS_FIGURE_H
#define PLOTS_FIGURE_H

#include "base/names.h"
#include "plots/style.h"

typedef enum point_kind {
    MEASURED,
    STOPPED,      /* from a run that a limit ended: ringed */
    EXTRAPOLATED, /* boxed */
    MISSING,      /* skipped or failed: a cross at the foot of the figure, and no value */
    POINT_KINDS
} point_kind;

enum { PIVOT_PARTS = 4 };

typedef struct point {
    double x, y, low, high;
    double parts[PIVOT_PARTS]; /* the seconds of a pivot's FTRAN, BTRAN, update and factorisation */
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
    bool has_steps;      /* a share from 0 to 1, which keeps its value up to the next point */
    bool labels_last_x;  /* as on an axis of sizes */
    bool has_parts;      /* the points' parts are drawn side by side, below */
    name_set categories; /* if there are any, x is a category's number and points are not joined */
    name_set labels;     /* of the series */
    const style *usual[MOST_SERIES];
    style looks[MOST_SERIES]; /* chosen when it is saved */
    point *points;
    int64_t count, capacity;
    point_kind said_in_caption; /* all values are of this kind, and so get no mark */
    bool crowded, failed;
} figure;

/* Styles that are no scheme's: limits, drawn as plain lines. */
#define STYLE_COPY "one copy"
#define STYLE_GEMM "gemm rate"

/* Adds a point to the series `label`. `style_name` is a STYLE_, or a scheme's name, which has the
 * same colour in every figure. NULL, or a name that has no style, gives the series a look of its
 * own. */
void figure_add(figure *f, const char *label, const char *style_name, point p);
double figure_category(figure *f, const char *name);

/* Whether any point has a value that its axes can show. */
bool figure_has_values(const figure *f);

/* Sorts the points, chooses the looks, and moves what holds for all points into the caption. */
void figure_finish(figure *f);

/* Writes NAME.gp and NAME.dat, and has gnuplot draw NAME.svg, .png and .pdf. BU_UNSUPPORTED means
 * that only gnuplot is missing. */
bu_status figure_save(figure *f, const char *folder, bu_error *error);
void figure_free(figure *f);

#endif
