#include "plots/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void figure_add(figure *f, const char *label, const char *style_name, point p)
{
    int64_t known = f->labels.count, series = names_find(&f->labels, label);
    if (series < 0 && known == MOST_SERIES) {
        f->crowded = true;
        return;
    }
    if (p.kind != MISSING && (!isfinite(p.y) || (f->log_y && p.y <= 0)))
        return;
    if (!isfinite(p.x) || (f->log_x && p.x <= 0))
        return;
    if (series < 0)
        series = names_add(&f->labels, label);
    f->failed =
        f->failed || series < 0 || !grow_array(&f->points, &f->capacity, f->count + 1, sizeof p);
    if (f->failed)
        return;
    if (series == known)
        f->usual[series] = style_named(style_name);
    if (!isfinite(p.low) || !isfinite(p.high) || (f->log_y && p.low <= 0))
        p.low = p.high = p.y;
    p.series = (int)series;
    f->points[f->count++] = p;
}

double figure_category(figure *f, const char *name)
{
    int64_t number = names_add(&f->categories, name);
    f->failed |= number < 0;
    return (double)number;
}

static bool is_value(const figure *f, const point *p)
{
    const style *usual = f->usual[p->series];
    return p->kind != MISSING && (!usual || usual->marker);
}

bool figure_has_values(const figure *f)
{
    for (int64_t i = 0; i < f->count; i++)
        if (is_value(f, &f->points[i]))
            return true;
    return false;
}

static int by_series_and_x(const void *a, const void *b)
{
    const point *p = a, *q = b;
    return p->series != q->series ? p->series - q->series : (p->x > q->x) - (p->x < q->x);
}

static bool all_are(const figure *f, point_kind kind)
{
    for (const point *p = f->points; p < f->points + f->count; p++)
        if (is_value(f, p) && p->kind != kind)
            return false;
    return true;
}

void figure_finish(figure *f)
{
    static const char *const remarks[POINT_KINDS] = {
        [STOPPED] = "Every run stopped before the optimum.",
        [EXTRAPOLATED] = "Every value is extrapolated from a run that was stopped early."};
    for (int kind = STOPPED; kind <= EXTRAPOLATED; kind++)
        if (all_are(f, (point_kind)kind))
            f->said_in_caption = (point_kind)kind;
    if (f->said_in_caption)
        append_to(f->caption, sizeof f->caption, "%s%s",
                  *f->caption && f->caption[strlen(f->caption) - 1] != ' ' ? " " : "",
                  remarks[f->said_in_caption]);
    if (f->crowded)
        append_to(f->caption, sizeof f->caption, " Only the first %d series are drawn.",
                  MOST_SERIES);
    qsort(f->points, (size_t)f->count, sizeof *f->points, by_series_and_x);
    styles_choose(f->usual, (int)f->labels.count, f->looks);
}

void figure_free(figure *f)
{
    names_free(&f->categories);
    names_free(&f->labels);
    free(f->points);
    f->points = NULL;
    f->count = f->capacity = 0;
}
