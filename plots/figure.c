#include "plots/figure.h"

#include <math.h>
#include <stdlib.h>

#include "plots/style.h"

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
    if (series == known) {
        f->series[series].style = style_name ? style_for(style_name) : style_in_turn((int)series);
        for (int64_t other = 0; other < series; other++)
            f->series[series].sibling += f->series[other].style == f->series[series].style;
    }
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

bool figure_has_values(const figure *f)
{
    for (int64_t i = 0; i < f->count; i++)
        if (f->points[i].kind != MISSING && style_at(f->series[f->points[i].series].style)->marker)
            return true;
    return false;
}

void figure_free(figure *f)
{
    names_free(&f->categories);
    names_free(&f->labels);
    free(f->points);
    f->points = NULL;
    f->count = f->capacity = 0;
}
