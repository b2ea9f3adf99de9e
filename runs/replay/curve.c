#include "runs/replay/curve.h"

#include <math.h>

curve curve_create(int64_t first, int64_t pivots, int points)
{
    return (curve){.first = first, .pivots = max64(pivots, 1), .points = points};
}

int curve_stretch(const curve *c, int64_t done)
{
    return (int)min64(done * c->points / c->pivots, c->points - 1);
}

void curve_note(curve *c, int64_t done, double value)
{
    const int i = curve_stretch(c, done);
    if (isnan(value))
        return;
    c->at[i].count++;
    c->at[i].sum += value;
    c->at[i].most = fmax(c->at[i].most, value);
}

int64_t curve_end(const curve *c, int stretch)
{
    return c->first + ((stretch + 1) * c->pivots + c->points - 1) / c->points;
}

double curve_mean_at(const curve *c, int stretch)
{
    return c->at[stretch].count > 0 ? c->at[stretch].sum / c->at[stretch].count : NAN;
}

double curve_mean(const curve *c)
{
    double count = 0, sum = 0;
    for (int i = 0; i < c->points; i++) {
        count += c->at[i].count;
        sum += c->at[i].sum;
    }
    return count > 0 ? sum / count : NAN;
}

double curve_most(const curve *c)
{
    double most = NAN;
    for (int i = 0; i < c->points; i++)
        most = c->at[i].count > 0 ? fmax(most, c->at[i].most) : most;
    return most;
}

static curve_text write_curve(const curve *c, bool of_means)
{
    curve_text out = {""};
    for (int i = 0; i < c->points; i++)
        if (c->at[i].count > 0)
            append_to(out.text, sizeof out.text, "%s%ld:%.*e", *out.text ? " " : "",
                      (long)curve_end(c, i), of_means ? 2 : 1,
                      of_means ? curve_mean_at(c, i) : c->at[i].most);
    return out;
}

curve_text curve_of_means(const curve *c)
{
    return write_curve(c, true);
}

curve_text curve_of_maxima(const curve *c)
{
    return write_curve(c, false);
}

/* One at random in each stride, so as not to fall in step with a scheme's refactorisations. */
bool curve_samples(const curve *c, int64_t done, int64_t samples)
{
    const int64_t stride = 1 + c->pivots / samples;
    uint64_t state = (uint64_t)(done / stride);
    return done % stride == (int64_t)(next_random(&state) % (uint64_t)stride);
}
