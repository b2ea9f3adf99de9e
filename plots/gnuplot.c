/* A figure as a gnuplot script and its data. Users' text enters the script only through
 * gnuplot_string, and never the data or a file name. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/spawn.h"
#include "plots/gnuplot.h"

enum { CAPTION_WIDTH = 140, LONGEST_LABEL = 56 };

static const char *const formats[] = {"svg", "png", "pdf"};

void gnuplot_string(FILE *file, language into, const char *text, int longest)
{
    char cut[1024];
    const int length = fitting_length(text, (size_t)longest);
    format_into(cut, sizeof cut, "%.*s%s", length, text, text[length] ? "..." : "");
    fputc('"', file);
    put_escaped(file, into, cut);
    fputc('"', file);
}

static void put_setting(FILE *file, const char *setting, const char *text)
{
    fprintf(file, "set %s ", setting);
    gnuplot_string(file, AS_GNUPLOT, text, CAPTION_WIDTH);
    fputc('\n', file);
}

/* Within a category the series stand side by side. */
static double shifted_x(const figure *f, const point *p)
{
    if (!f->categories.count || !f->looks[p->series].marker)
        return p->x;
    return p->x + 0.6 * ((p->series + 0.5) / (double)f->labels.count - 0.5);
}

static void put_data(FILE *file, const figure *f)
{
    fputs("# x, y, low, high, kind (0 measured, 1 stopped early, 2 extrapolated, 3 skipped or "
          "failed)",
          file);
    fputs(f->has_parts ? "; seconds a pivot in FTRAN, BTRAN, update and factorisation\n" : "\n",
          file);
    for (int64_t i = 0; i < f->count; i++) {
        const point *p = &f->points[i];
        if (i == 0 || p->series != p[-1].series) {
            fprintf(file, "%s# series %d: ", i ? "\n\n" : "", p->series);
            put_escaped(file, AS_PLAIN, names_at(&f->labels, p->series));
            fputc('\n', file);
        }
        if (p->kind == MISSING)
            fprintf(file, "%.9g NaN NaN NaN %d", shifted_x(f, p), p->kind);
        else
            fprintf(file, "%.9g %.6g %.6g %.6g %d", shifted_x(f, p), p->y, p->low, p->high,
                    p->kind);
        for (int part = 0; f->has_parts && part < PIVOT_PARTS; part++)
            fprintf(file, p->parts[part] > 0 ? " %.6g" : " NaN", p->parts[part]);
        fputc('\n', file);
    }
}

/* The height of the page, over that of one without parts. */
static double stretch(const figure *f)
{
    return f->has_parts ? 1.5 : 1;
}

/* Returns the number of lines, and writes them if there is a file. */
static int put_caption(FILE *file, const figure *f, int lines)
{
    const char *text = f->caption;
    int line = 0;
    for (; *text; line++) {
        int length = fitting_length(text, CAPTION_WIDTH), cut = length;
        while (text[length] && cut && text[cut] != ' ')
            cut--;
        if (cut)
            length = cut;
        if (file) {
            char part[CAPTION_WIDTH + 1];
            format_into(part, sizeof part, "%.*s", length, text);
            fputs("set label ", file);
            gnuplot_string(file, AS_GNUPLOT, part, CAPTION_WIDTH);
            fprintf(file, " at screen 0.015, screen %.3f font \",9\" textcolor rgb \"#333333\"\n",
                    (0.03 * (lines - line) - 0.005) / stretch(f));
        }
        text += length + (text[length] == ' ');
    }
    return line;
}

static const struct {
    const char *label;
    int marker;
    double size;
} kinds[POINT_KINDS] = {[STOPPED] = {"stopped early", 6, 2.1},
                        [EXTRAPOLATED] = {"extrapolated", 4, 2.0},
                        [MISSING] = {"skipped or failed", 2, 1.2}};

static short_text marker_of(const style *look)
{
    return format_short(look->marker >= FIRST_LETTER ? "pt \"%c\"" : "pt %d", look->marker);
}

/* A few of the corners have a marker, and other ones in each series. */
static void put_steps(FILE *file, const figure *f, int s, int64_t corners)
{
    enum { MARKERS = 7 };
    const style *look = &f->looks[s];
    const int64_t stride = 1 + corners / MARKERS;
    fprintf(file,
            "    data index %d using 1:2 with steps lw 1.5 dt %d lc rgb \"%s\" notitle, \\\n"
            "    data index %d every %ld::%ld using 1:2 with points %s ps size lc rgb \"%s\" "
            "notitle, \\\n"
            "    keyentry with linespoints %s ps size lw 1.5 dt %d lc rgb \"%s\"",
            s, look->dash, look->colour, s, (long)stride, (long)(s % stride), marker_of(look).text,
            look->colour, marker_of(look).text, look->dash, look->colour);
}

static void put_series(FILE *file, const figure *f, int s, const int64_t *counts)
{
    const style *look = &f->looks[s];
    short_text data = format_short("data index %d using", s),
               colour = format_short("lc rgb \"%s\"", look->colour);
    const int dash = look->dash;
    bool joined = !f->categories.count && !f->is_scatter,
         drawn = counts[MEASURED] || counts[STOPPED] || counts[EXTRAPOLATED];
    bool alone = counts[MEASURED] + counts[STOPPED] + counts[EXTRAPOLATED] == 1;
    if (!drawn)
        fprintf(file, "    keyentry with points %s ps size %s", marker_of(look).text, colour.text);
    else if (f->has_steps)
        put_steps(file, f, s, counts[MEASURED]);
    else if (!look->marker && (!joined || alone))
        fprintf(file, "    %s ($1*%s):2:($1*%s):(0) with vectors nohead lw 1.5 dt %d %s", data.text,
                joined ? "0.9" : "1-0.4", joined ? "0.2" : "0+0.8", dash, colour.text);
    else if (!look->marker)
        fprintf(file, "    %s 1:2 with lines lw 1.5 dt %d %s", data.text, dash, colour.text);
    else
        fprintf(file,
                "    %s 1:2:3:4 with yerrorbars pt 0 %s notitle, \\\n    %s 1:2 with %s %s ps "
                "size lw 1.5 dt %d %s",
                data.text, colour.text, data.text, joined ? "linespoints" : "points",
                marker_of(look).text, dash, colour.text);
    fputs(" title ", file);
    gnuplot_string(file, AS_GNUPLOT, names_at(&f->labels, s), LONGEST_LABEL);
    for (int kind = STOPPED; kind < POINT_KINDS; kind++) {
        if (!counts[kind] || kind == (int)f->said_in_caption)
            continue;
        short_text y = kind == MISSING
                           ? format_short("%.3f : NaN) axes x1y2", 0.02 + 0.015 * (s % 4))
                           : format_short("$2 : NaN)");
        fprintf(file, ", \\\n    %s 1:($5 == %d ? %s with points pt %d ps %g*size %s notitle",
                data.text, kind, y.text, kinds[kind].marker, kinds[kind].size, colour.text);
    }
}

static void put_plot(FILE *file, const figure *f)
{
    int64_t counts[MOST_SERIES][POINT_KINDS] = {0};
    bool present[POINT_KINDS] = {false};
    for (const point *p = f->points; p < f->points + f->count; p++) {
        counts[p->series][p->kind]++;
        present[p->kind] = true;
    }
    fputs("  plot \\\n", file);
    for (int s = 0; s < f->labels.count; s++) {
        fputs(s ? ", \\\n" : "", file);
        put_series(file, f, s, counts[s]);
    }
    for (int kind = STOPPED; kind < POINT_KINDS; kind++)
        if (present[kind] && kind != (int)f->said_in_caption)
            fprintf(
                file,
                ", \\\n    keyentry with points pt %d ps 1.5*size lc rgb \"black\" title \"%s\"",
                kinds[kind].marker, kinds[kind].label);
    fputc('\n', file);
}

static void put_main_panel(FILE *file, const figure *f, double bottom)
{
    put_setting(file, "title", f->title);
    put_setting(file, "xlabel", f->x_label);
    put_setting(file, "ylabel", f->y_label);
    put_caption(file, f, put_caption(NULL, f, 0));
    fprintf(file, "set bmargin at screen %.3f\n", bottom);
    fprintf(file, "set key outside right top vertical Left reverse maxcols 1 font \",%d\"\n",
            f->labels.count > 24   ? 6
            : f->labels.count > 18 ? 8
                                   : 10);
    fputs("set format \"%g\"\nset border 3\nset tics nomirror out\nset grid lc rgb \"#dddddd\" dt "
          "1 lw 1\nset errorbars 0.6\n",
          file);
    gnuplot_x_axis(file, f, false);
    gnuplot_y_axis(file, f);
    put_plot(file, f);
}

/* On one scale, so that a fast update cannot hide a slow solve. A run without any factorisation has
 * no point in that panel. */
static void put_parts(FILE *file, const figure *f, double bottom)
{
    static const char *const names[PIVOT_PARTS] = {"FTRAN", "BTRAN", "update", "factorisation"};
    double least = INFINITY, most = 0;
    bool has_part[MOST_SERIES][PIVOT_PARTS] = {0};
    for (const point *p = f->points; p < f->points + f->count; p++)
        for (int part = 0; part < PIVOT_PARTS; part++) {
            least = p->parts[part] > 0 ? fmin(least, p->parts[part]) : least;
            most = fmax(most, p->parts[part]);
            has_part[p->series][part] |= p->parts[part] > 0;
        }
    gnuplot_x_axis(file, f, true);
    fprintf(file,
            "unset label\nunset key\nunset xlabel\nset xtics font \",8\"\nset ytics autofreq font "
            "\",9\"\nset format y \"1e%%T\"\nset logscale y\nset yrange [%.0e:%.0e]\nset ylabel "
            "\"seconds a pivot\"\nset "
            "bmargin "
            "at screen %.3f\nset tmargin at screen %.3f\n",
            pow(10, floor(log10(least))), pow(10, floor(log10(most)) + 1), bottom, bottom + 0.2);
    for (int part = 0; part < PIVOT_PARTS; part++) {
        fprintf(
            file,
            "set title \"%s\"\nset lmargin at screen %.3f\nset rmargin at screen %.3f\n  plot NaN",
            names[part], 0.1 + 0.225 * part, 0.3 + 0.225 * part);
        for (int s = 0; s < f->labels.count; s++)
            if (has_part[s][part])
                fprintf(
                    file,
                    ", \\\n    data index %d using 1:%d with %s %s ps 0.7*size dt %d lc rgb \"%s\"",
                    s, 6 + part, f->categories.count ? "points" : "linespoints",
                    marker_of(&f->looks[s]).text, f->looks[s].dash, f->looks[s].colour);
        fputs("\nunset ylabel\nset format y \"\"\n", file);
    }
}

static void put_script(FILE *file, const figure *f)
{
    const double tall = stretch(f), caption = 0.03 * put_caption(NULL, f, 0) / tall,
                 axis = (f->categories.count > 6 ? 0.21 : 0.13) / tall,
                 small_axis = f->categories.count > 1 ? 0.1 : axis / 2;
    fprintf(file,
            "# Restyle this as you like, then run in this folder: gnuplot %s.gp\nset encoding "
            "utf8\ndata = \"%s.dat\"\n"
            "do for [format in \"svg png pdf\"] {\n"
            "if (format eq \"svg\") { set terminal svg size 900,%.0f noenhanced font \"sans,12\" "
            "background \"white\"; size = 0.9 }\n"
            "if (format eq \"png\") { set terminal pngcairo size 1500,%.0f noenhanced font "
            "\"sans,12\" fontscale 1.35 linewidth 1.6; size = 1.8 }\n"
            "if (format eq \"pdf\") { set terminal pdfcairo size 9in,%.1fin noenhanced font "
            "\"sans,12\" fontscale 0.58; size = 0.7 }\n"
            "set output \"%s.\".format\nreset\n%s",
            f->name, f->name, 540 * tall, 900 * tall, 5.4 * tall, f->name,
            f->has_parts ? "set multiplot\n" : "");
    put_main_panel(file, f, caption + axis + (f->has_parts ? 0.21 + small_axis + 0.04 : 0));
    if (f->has_parts) {
        put_parts(file, f, caption + small_axis + 0.01);
        fputs("unset multiplot\n", file);
    }
    fputs("unset output\n}\n", file);
}

static bu_status write_part(const figure *f, const char *folder, const char *extension,
                            void (*put)(FILE *, const figure *), bu_error *error)
{
    output out;
    TRY(output_open(&out, format_path("%s/%s.%s", folder, f->name, extension).text, error));
    put(out.file, f);
    return output_commit(&out, error);
}

bu_status figure_save(figure *f, const char *folder, bu_error *error)
{
    if (f->failed)
        return OUT_OF_MEMORY(error);
    figure_finish(f);
    TRY(write_part(f, folder, "dat", put_data, error));
    TRY(write_part(f, folder, "gp", put_script, error));
    for (int i = 0; i < COUNT(formats); i++)
        unlink(format_path("%s/%s.%s", folder, f->name, formats[i]).text);

    short_text script = format_short("%s.gp", f->name);
    path_text log = format_path("%s/%s.log", folder, f->name);
    const char *const argv[] = {"gnuplot", "--default-settings", script.text, NULL};
    bu_status status = spawn_program(argv, (spawn_options){folder, log.text}, error);
    if (status == BU_FAILED)
        return FAIL(error, status, "gnuplot could not draw %s; see %s", script.text, log.text);
    unlink(log.text);
    return status;
}
