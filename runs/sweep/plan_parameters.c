#include "runs/sweep/plan_parameters.h"

#include <math.h>

#include "bu/schemes/parameters.h"

enum { MOST_VALUES = 1000 };

static short_text value_text(double value)
{
    return format_short("%.10g", value);
}

static void add_value(parameter_axis *axis, double value)
{
    for (int i = 0; i < axis->count; i++)
        if (strcmp(value_text(axis->values[i]).text, value_text(value).text) == 0)
            return;
    axis->values[axis->count++] = value;
}

/* X, or FIRST:LAST with a step of 1, or FIRST:LAST:STEP. */
static bu_status read_item(parameter_axis *axis, char *item, bu_error *error)
{
    static const double ROUNDING = 1e-9; /* of a step, so that 0.1:0.3:0.1 reaches its end */
    const short_text whole = excerpt(item);
    double span[3] = {0, 0, 1};
    int parts = 0;
    bool is_sound = true;
    for (; item && is_sound; parts++)
        is_sound =
            parts < 3 && parse_double(strsep(&item, ":"), &span[parts]) && isfinite(span[parts]);
    const double steps = parts > 1 ? floor((span[1] - span[0]) / span[2] + ROUNDING) : 0;
    if (!is_sound || !(span[2] > 0) || steps < 0)
        return FAIL(error, BU_INVALID,
                    "--set %s: '%s' is not a number, nor a rising FIRST:LAST[:STEP]",
                    excerpt(axis->key).text, whole.text);
    if (parts == 2 && span[1] - span[0] != floor(span[1] - span[0]))
        return FAIL(error, BU_INVALID, "--set %s: '%s' needs a step, as in FIRST:LAST:STEP",
                    excerpt(axis->key).text, whole.text);
    if (steps >= MOST_VALUES - axis->count)
        return FAIL(error, BU_INVALID, "--set %s lists more than %d values",
                    excerpt(axis->key).text, MOST_VALUES);
    for (int step = 0; step <= (int)steps; step++)
        add_value(axis, span[0] + step * span[2]);
    return BU_OK;
}

static bu_status read_pair(parameter_axes *axes, char *pair, arena *memory, bu_error *error)
{
    const char *key = strsep(&pair, "=");
    if (!pair || !*key)
        return FAIL(error, BU_INVALID, "--set takes KEY=A,B without spaces, not '%s'",
                    excerpt(key).text);
    if (option_named(format_short("--%s", key).text))
        return FAIL(error, BU_INVALID, "--set %s would be taken for the flag --%s", key, key);
    parameter_axis *axis = axes->of;
    while (axis < axes->of + axes->count && strcmp(axis->key, key) != 0)
        axis++;
    if (axis == axes->of + COUNT(axes->of))
        return FAIL(error, BU_INVALID, "--set has more than %d keys", COUNT(axes->of));
    if (axis == axes->of + axes->count)
        axes->of[axes->count++] = (parameter_axis){key, 0, ARENA_NEW(memory, double, MOST_VALUES)};
    if (!axis->values)
        return OUT_OF_MEMORY(error);
    while (pair)
        TRY(read_item(axis, strsep(&pair, ","), error));
    return BU_OK;
}

/* So that a cell has one name, whatever the order of the flags. */
static void sort_by_key(parameter_axes *axes)
{
    for (int i = 1; i < axes->count; i++) {
        const parameter_axis moving = axes->of[i];
        int at = i;
        for (; at > 0 && strcmp(axes->of[at - 1].key, moving.key) > 0; at--)
            axes->of[at] = axes->of[at - 1];
        axes->of[at] = moving;
    }
}

bu_status parameter_axes_read(const cli_arguments *given, arena *memory, parameter_axes *axes,
                              bu_error *error)
{
    const char *text = option_given(given, "--set");
    char *rest = text ? arena_text(memory, text) : NULL;
    axes->count = 0;
    if (memory->failed)
        return OUT_OF_MEMORY(error);
    while (rest)
        TRY(read_pair(axes, strsep(&rest, " "), memory, error));
    sort_by_key(axes);
    return BU_OK;
}

static bool has(const bu_scheme *scheme, const parameter_axis *axis)
{
    return scheme && parameter_place(scheme, axis->key) >= 0;
}

double parameter_points(const parameter_axes *axes, const bu_scheme *scheme)
{
    double points = 1;
    for (const parameter_axis *axis = axes->of; axis < axes->of + axes->count; axis++)
        points *= has(scheme, axis) ? axis->count : 1;
    return points;
}

bu_status parameter_point(const parameter_axes *axes, const bu_scheme *scheme, int64_t point,
                          arena *memory, const char **text, bu_error *error)
{
    char pairs[2 * LONGEST_PARAMETERS] = "";
    double values[BU_MOST_PARAMETERS];
    int64_t stride = (int64_t)parameter_points(axes, scheme);
    for (const parameter_axis *axis = axes->of; axis < axes->of + axes->count; axis++) {
        if (!has(scheme, axis))
            continue;
        stride /= axis->count;
        append_to(pairs, sizeof pairs, "%s%s=%s", *pairs ? " " : "", axis->key,
                  value_text(axis->values[point / stride % axis->count]).text);
    }
    *text = *pairs ? arena_text(memory, pairs) : NULL;
    if (strlen(pairs) >= LONGEST_PARAMETERS)
        return FAIL(error, BU_INVALID, "--set gives %s more than %d characters of parameters",
                    scheme->name, LONGEST_PARAMETERS);
    return memory->failed ? OUT_OF_MEMORY(error)
           : *pairs       ? bu_read_parameters(scheme, pairs, values, error)
                          : BU_OK;
}

bu_status parameter_axes_require_heeded(const parameter_axes *axes, const bu_scheme *const *schemes,
                                        int count, bu_error *error)
{
    for (const parameter_axis *axis = axes->of; axis < axes->of + axes->count; axis++) {
        bool is_heeded = false;
        for (int i = 0; i < count; i++)
            is_heeded |= has(schemes[i], axis);
        if (!is_heeded)
            return FAIL(
                error, BU_INVALID,
                "--set %s: no scheme of this sweep has that parameter; bu-bench --list shows them",
                excerpt(axis->key).text);
    }
    return BU_OK;
}
