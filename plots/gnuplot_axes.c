/* The ranges and the tics of a figure. */
#include <math.h>

#include "plots/gnuplot.h"

enum { MOST_TICS = 24, MOST_SMALL_TICS = 12, LONGEST_TIC = 28, LONGEST_SMALL_TIC = 12 };

typedef struct range {
    char axis;
    double least, most;
    double last; /* a value that must have a label, or NaN */
    int labels;  /* about as many as there is room for */
} range;

static short_text tic_text(double value)
{
    static const double ROUNDING = 1e-9;
    const double exponent = floor(log10(value) + ROUNDING);
    return exponent < -2 || exponent > 6
               ? format_short("%.6ge%.0f", value / pow(10, exponent), exponent)
               : format_short("%.10g", value);
}

/* Labels at 1, 2 and 5, or more finely, where a logarithmic axis spans few decades. */
static void put_log_tics(FILE *file, range r)
{
    static const double steps[] = {1, 2, 5, 3, 1.5, 7, 4, 1.2, 1.1};
    const double decades = log10(r.most / r.least), room = decades / r.labels;
    const int wanted = room > 0.3     ? 1
                       : room > 0.09  ? 3
                       : room > 0.035 ? 7
                                      : COUNT(steps),
              stride = (int)ceil(room);
    fprintf(file, "set %ctics (", r.axis);
    int count = 0;
    for (int decade = (int)floor(log10(r.least)); pow(10, decade) <= r.most; decade += stride) {
        for (int step = 0; step < wanted; step++) {
            const double value = steps[step] * pow(10, decade);
            if (!(fabs(log10(value / r.last)) < 0.75 * room))
                fprintf(file, "%s\"%s\" %e", count++ ? ", " : "", tic_text(value).text, value);
        }
    }
    if (!isnan(r.last))
        fprintf(file, "%s\"%s\" %.9e", count ? ", " : "", tic_text(r.last).text, r.last);
    fputs(")\n", file);
}

static void put_log_range(FILE *file, range r)
{
    fprintf(file, "set logscale %c\nset %crange [%.9e:%.9e]\n", r.axis, r.axis, r.least, r.most);
    put_log_tics(file, r);
}

static double log_margin(range r)
{
    return fmax(pow(r.most / r.least, 0.06), 1.15);
}

static double margin(range r)
{
    return r.most > r.least ? 0.05 * (r.most - r.least) : fmax(0.1 * fabs(r.most), 1e-3);
}

static void put_categories(FILE *file, const name_set *names, bool is_small)
{
    const int64_t most = is_small ? MOST_SMALL_TICS : MOST_TICS;
    fprintf(file, "set xrange [-0.6:%ld.6]\nset xtics%s (", (long)names->count - 1,
            names->count > (is_small ? 1 : 6)
                ? is_small ? " rotate by 55 right" : " rotate by 35 right"
                : "");
    for (int64_t i = 0; i < names->count; i += (names->count + most - 1) / most) {
        fputs(i ? ", " : "", file);
        gnuplot_string(file, AS_GNUPLOT_FORMAT, names_at(names, i),
                       is_small && names->count > 6 ? LONGEST_SMALL_TIC : LONGEST_TIC);
        fprintf(file, " %ld", (long)i);
    }
    fputs(")\n", file);
}

void gnuplot_x_axis(FILE *file, const figure *f, bool is_small)
{
    range r = {'x', INFINITY, -INFINITY, NAN, is_small ? 4 : 12};
    for (const point *p = f->points; p < f->points + f->count; p++) {
        r.least = fmin(r.least, p->x);
        r.most = fmax(r.most, p->x);
    }
    if (f->categories.count) {
        put_categories(file, &f->categories, is_small);
    } else if (f->log_x) {
        /* The last step of a profile needs a little room, to be seen. */
        const double wider =
            f->has_steps ? fmax(pow(r.most / r.least, 0.015), 1.001) : log_margin(r);
        r.last = f->labels_last_x ? r.most : NAN;
        r.least /= f->has_steps ? 1 : wider;
        r.most *= wider;
        put_log_range(file, r);
    } else {
        if (r.least >= 1 && r.most <= 8 && r.most == floor(r.most)) /* threads and ranks */
            fputs("set xtics 1\n", file);
        else if (is_small && r.most > r.least)
            fprintf(file, "set xtics (%g, %g)\n", r.least, r.most);
        fprintf(file, "set xrange [%.9e:%.9e]\n", r.least - margin(r), r.most + margin(r));
    }
}

void gnuplot_y_axis(FILE *file, const figure *f)
{
    range r = {'y', INFINITY, -INFINITY, NAN, 12};
    for (const point *p = f->points; p < f->points + f->count; p++) {
        if (p->kind == MISSING)
            continue;
        r.least = fmin(r.least, fmin(p->low, p->y));
        r.most = fmax(r.most, fmax(p->high, p->y));
    }
    if (f->has_steps) {
        fputs("set yrange [0:1.02]\nset ytics 0.2\n", file);
    } else if (f->log_y) {
        const double wider = log_margin(r);
        r.least /= wider * wider;
        r.most *= wider;
        put_log_range(file, r);
    } else {
        r.least = fmin(r.least, 0);
        fprintf(file, "set yrange [%.9e:%.9e]\n", r.least == 0 ? 0 : r.least - margin(r),
                r.most + margin(r));
    }
    fputs("set y2range [0:1]\n", file);
}
