#include "plots/views.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *setting, *label;
    bool logarithmic;
} axes[AXES] = {
    [BY_PROBLEM] = {NULL, "problem", false},
    [BY_M] = {NULL, "rows, m", true},
    [BY_THREADS] = {NULL, "threads", false},
    [BY_RANKS] = {NULL, "MPI ranks", false},
    [BY_BLOCK_SIZE] = {"block-size", "block size (GPU) or strip width in columns (CPU)", true},
    [BY_DELAY] = {"delay", "delay, K (pivots)", true},
    [BY_GPU_SHARE] = {"gpu-share", "share of the columns on the GPU", false},
    [BY_PIVOTS] = {"pivots", "pivots", true},
    [BY_SKIP] = {"skip", "pivots skipped", false},
};

static bool has_key(const char *word, const char *key)
{
    return key && strncmp(word, key, strlen(key)) == 0 && word[strlen(key)] == '=';
}

double variant_value(const result_row *row, const char *key)
{
    for (const char *word = row->variant; *word; word += strspn(word, " ")) {
        const int length = (int)strcspn(word, " ");
        double value;
        if (has_key(word, key) &&
            parse_double(
                format_short("%.*s", length - (int)strlen(key) - 1, word + strlen(key) + 1).text,
                &value))
            return value;
        word += length;
    }
    return NAN;
}

double axis_value(const result_row *row, axis which)
{
    if (which == BY_M)
        return (double)row->m;
    if (which == BY_THREADS)
        return row->threads < 0 ? NAN : (double)row->threads;
    if (which == BY_RANKS)
        return (double)row->ranks;
    return variant_value(row, axes[which].setting);
}

static short_text common_words(const results *r)
{
    short_text common = {""};
    for (const char *at = r->count ? r->cells->row->variant : ""; *at; at += strspn(at, " ")) {
        const short_text word = format_short("%.*s", (int)strcspn(at, " "), at);
        bool is_common = strlen(common.text) + strlen(word.text) + 2 < sizeof common.text;
        for (const cell *c = r->cells; c < r->cells + r->count && is_common; c++)
            is_common = has_word(c->row->variant, word.text);
        if (is_common)
            append_to(common.text, sizeof common.text, "%s%s", *common.text ? " " : "", word.text);
        at += strcspn(at, " ");
    }
    return common;
}

axis_set varying_axes(const results *r)
{
    axis_set set = {.common = common_words(r)};
    double first_value[AXES];
    for (int a = 0; a < AXES; a++)
        first_value[a] = NAN;
    for (int64_t c = 0; c < r->count; c++) {
        const result_row *first = r->cells[0].row, *row = r->cells[c].row;
        set.has[BY_PROBLEM] |= strcmp(row->problem, first->problem) != 0;
        set.has[BY_SHAPE] |= row->m != row->n && row->n != first->n && row->seed >= 0;
        set.has[BY_SEED] |= row->seed != first->seed && row->seed >= 0 && first->seed >= 0;
        set.has[BY_METHOD] |= strcmp(row->method, first->method) != 0;
        set.has[BY_DEVICE] |= strcmp(row->device, first->device) != 0;
        set.has[BY_VARIANT] |= strcmp(row->variant, first->variant) != 0;
        for (int a = 0; a < AXES; a++) {
            double value = axis_value(row, (axis)a);
            if (isnan(first_value[a]))
                first_value[a] = value;
            set.has[a] |= !isnan(value) && value != first_value[a];
        }
    }
    return set;
}

axis_set setting_axes(const results *r)
{
    axis_set shown = varying_axes(r);
    shown.has[BY_PROBLEM] = shown.has[BY_M] = shown.has[BY_SHAPE] = false;
    shown.common = (short_text){""};
    for (int a = BY_VARIANT; a < AXES; a++)
        shown.has[a] = true;
    return shown;
}

/* `hidden_key` may be NULL. */
static cell_key label_without(const result_row *row, axis_set shown, const char *hidden_key)
{
    cell_key label = {0};
    char *text = label.text;
    const size_t size = sizeof label.text;
    bool has_scheme = strcmp(row->scheme, "none") != 0;
    if (has_scheme)
        append_to(text, size, "%s", row->scheme);
    if (shown.has[BY_METHOD] || !has_scheme)
        append_to(text, size, "%s%s", has_scheme ? " " : "", row->method);
    for (const char *word = row->variant; shown.has[BY_VARIANT] && *word;
         word += strspn(word, " ")) {
        int length = (int)strcspn(word, " ");
        bool hidden = has_key(word, hidden_key) ||
                      has_word(shown.common.text, format_short("%.*s", length, word).text);
        for (int a = BY_BLOCK_SIZE; a < AXES; a++)
            hidden |= !shown.has[a] && has_key(word, axes[a].setting);
        if (!hidden)
            append_to(text, size, " %.*s", length, word);
        word += length;
    }
    if (shown.has[BY_DEVICE])
        append_to(text, size, " %s", row->device);
    if (shown.has[BY_THREADS])
        append_to(text, size, " threads=%ld", (long)row->threads);
    if (shown.has[BY_RANKS])
        append_to(text, size, " ranks=%ld", (long)row->ranks);
    if (shown.has[BY_PROBLEM])
        append_to(text, size, " %s", row->problem);
    if (shown.has[BY_M])
        append_to(text, size, " m=%ld", (long)row->m);
    if (shown.has[BY_SHAPE])
        append_to(text, size, " n=%ld", (long)row->n);
    if (shown.has[BY_SEED])
        append_to(text, size, " seed=%ld", (long)row->seed);
    return label;
}

cell_key series_label(const result_row *row, axis_set shown)
{
    return label_without(row, shown, NULL);
}

cell_key problem_label(const result_row *row)
{
    cell_key label;
    format_into(label.text, sizeof label.text, "%s", row->problem);
    if (row->seed >= 0)
        append_to(label.text, sizeof label.text, " %ldx%ld", (long)row->m, (long)row->n);
    return label;
}

void write_caption(figure *f, const results *r, const char *remark)
{
    const axis_set varying = varying_axes(r);
    const result_row *row = r->cells[0].row;
    const char *cpu = notes_get(&r->machine, "cpu"), *gpu = notes_get(&r->machine, "gpu"),
               *hardware =
                   *gpu && (varying.has[BY_DEVICE] || strcmp(row->device, "cpu") != 0) ? gpu : cpu;
    char *text = f->caption;
    const size_t size = sizeof f->caption;
    format_into(text, size, "Device: %s, %s", varying.has[BY_DEVICE] ? "as labelled" : row->device,
                *hardware ? hardware : "hardware not recorded");
    if (varying.has[BY_DEVICE] && *gpu && *cpu)
        append_to(text, size, " and %s", cpu);
    if (*row->kernels && !varying.has[BY_DEVICE])
        append_to(text, size, ", %s", row->kernels);
    if (!varying.has[BY_THREADS] && strcmp(row->device, "cpu") == 0)
        append_to(text, size, ", %ld thread%s", (long)row->threads, row->threads == 1 ? "" : "s");
    if (!varying.has[BY_PROBLEM])
        append_to(text, size, ". Problem: %s",
                  excerpt(varying.has[BY_M] ? row->problem : problem_label(row).text).text);
    if (*varying.common.text)
        append_to(text, size, ". All have %s", varying.common.text);
    append_to(text, size, ". %s", remark);
}

/* An update is 2 m^2 flops, so the gemm rate bounds it from below. Drawn once for each x. */
static void add_limits(figure *f, const cell *c, double x, axis_set shown, name_set *drawn)
{
    result_row limit = *c->row;
    axis_set hardware = {0};
    hardware.has[BY_THREADS] = shown.has[BY_THREADS];
    hardware.has[BY_DEVICE] = shown.has[BY_DEVICE];
    hardware.has[BY_M] = shown.has[BY_M];
    limit.scheme = "one copy of the inverse";
    cell_key label = series_label(&limit, hardware);
    int64_t known = drawn->count;
    double m = (double)limit.m, copy = cell_median(c, COPY_S);
    if (isnan(copy) || names_add(drawn, format_short("%a %s", x, label.text).text) != known)
        return;
    figure_add(f, label.text, STYLE_COPY, (point){.x = x, .y = copy, .low = NAN, .high = NAN});
    limit.scheme = "2m² flops at the gemm rate";
    figure_add(
        f, series_label(&limit, hardware).text, STYLE_GEMM,
        (point){.x = x, .y = 2e-9 * m * m / cell_median(c, GEMM_GFLOPS), .low = NAN, .high = NAN});
}

static double x_of(figure *f, const cell *c, figure_view v)
{
    return v.x == BY_PROBLEM ? figure_category(f, problem_label(c->row).text)
           : v.key           ? variant_value(c->row, v.key)
                             : axis_value(c->row, v.x);
}

/* A parameter's axis is logarithmic if its values are positive and span a decade. */
static bool spans_a_decade(const results *r, const char *key)
{
    double least = INFINITY, most = 0;
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        least = fmin(least, variant_value(c->row, key));
        most = fmax(most, variant_value(c->row, key));
    }
    return least > 0 && most >= 10 * least;
}

static const measure pivot_parts[PIVOT_PARTS] = {FTRAN_S, BTRAN_S, UPDATE_S, FACTORISE_S};

static point point_of(const cell *c, figure_view v)
{
    point p = {.kind = !cell_ran(c)                           ? MISSING
                       : cell_finished(c) || v.x == BY_PIVOTS ? MEASURED
                                                              : STOPPED};
    summary s = cell_summary(c, v.y);
    for (int part = 0; part < PIVOT_PARTS; part++)
        p.parts[part] = cell_median(c, pivot_parts[part]);
    p.y = s.median;
    p.low = s.least;
    p.high = s.most;
    if (v.point && p.kind != MISSING)
        v.point(c, v.context, &p);
    return p;
}

void report_view(report *out, const results *r, figure f, figure_view v)
{
    if (!r->count)
        return;
    axis_set varying = varying_axes(r), shown = varying;
    for (int a = BY_BLOCK_SIZE; a < AXES; a++)
        shown.has[a] = true;
    shown.has[v.x] = v.key && varying.has[BY_VARIANT];
    if (v.x == BY_PROBLEM)
        shown.has[BY_M] = shown.has[BY_SHAPE] = false;
    if (shown.has[BY_PROBLEM] && r->cells[r->count - 1].row->seed < 0)
        shown.has[BY_M] = false; /* the file's name says it */
    f.x_label = v.key ? v.key : axes[v.x].label;
    f.log_x = v.key ? spans_a_decade(r, v.key) : axes[v.x].logarithmic;
    f.labels_last_x = v.x != BY_PIVOTS;
    write_caption(&f, r, "Medians; bars span the repeats. ");
    append_to(f.caption, sizeof f.caption, "%s", v.remark ? v.remark : "");

    bool one_scheme = true; /* then its settings are the subject, and each gets its own look */
    for (int64_t i = 0; i < r->count; i++)
        one_scheme &= strcmp(r->cells[i].row->scheme, r->cells[0].row->scheme) == 0;
    for (const cell *c = r->cells; c < r->cells + r->count; c++) {
        point p = point_of(c, v);
        p.x = x_of(&f, c, v);
        if (v.x == BY_PIVOTS && cell_finished(c))
            p.x = cell_median(c, ITERATIONS);
        cell_key label = label_without(c->row, shown, v.key);
        figure_add(&f, label.text,
                   one_scheme && strcmp(label.text, c->row->scheme) != 0 ? NULL : c->row->scheme,
                   p);
    }
    for (int64_t i = 0; (v.y == SOLVE_S || v.y == PIVOT_S) && !v.without_parts && i < f.count; i++)
        f.has_parts |= f.points[i].parts[0] > 0;
    name_set drawn = {0};
    for (const cell *c = r->cells; v.with_limits && c < r->cells + r->count; c++)
        add_limits(&f, c, x_of(&f, c, v), shown, &drawn);
    names_free(&drawn);
    report_figure(out, &f);
}
