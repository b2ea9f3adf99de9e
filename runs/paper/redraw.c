/* The report of bu-bench paper, from its folder. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runs/paper/items.h"
#include "runs/paper/parts.h"
#include "runs/sweep/sweep.h"

static const struct {
    const char *name;
    const item *items;
} sources[] = {{"Shah", shah_items},     {"Shah", open_question_items}, {"Ploskas", ploskas_items},
               {"Lalami", lalami_items}, {"Mamalis", mamalis_items},    {"bu", own_items}};

enum { MOST_ITEMS = 32 };

typedef struct paper {
    const char *folder;
    notes manifest, machine;
    evidence evidence[MOST_ITEMS];
    table verdicts;
} paper;

static const item *item_at(int i, const char **source)
{
    for (int s = 0; s < COUNT(sources); s++)
        for (const item *it = sources[s].items; it->names; it++) {
            *source = sources[s].name;
            if (i-- == 0)
                return it;
        }
    return NULL;
}

const item *paper_item(int i)
{
    const char *source;
    return item_at(i, &source);
}

short_text item_name(const item *it)
{
    return format_short("%.*s", (int)strcspn(it->names, " "), it->names);
}

/* The experiment of a line "KIND EXPERIMENT: value", if it is of this kind and among these. */
static const char *about(const note *line, const char *kind, const char *experiments)
{
    const size_t length = strlen(kind);
    return strncmp(line->key, kind, length) == 0 && has_word(experiments, line->key + length)
               ? line->key + length
               : NULL;
}

static bu_status load_part(const paper *p, const note *line, results *runs, step_list *steps,
                           bu_error *error)
{
    const path_text rows = format_path("%s/%s/results.csv", p->folder, line->value),
                    profile = format_path("%s/%s/steps.csv", p->folder, line->value);
    if (file_exists(profile.text))
        TRY(steps_read(steps, profile.text, error));
    return file_exists(rows.text) ? rows_read(&runs->list, rows.text, error) : BU_OK;
}

static double scheme_seconds(const double *value)
{
    return value[UPDATE_S] + value[FTRAN_S] + value[BTRAN_S];
}

/* All schemes take the same pivots, and spend the same outside the scheme. */
static void extrapolate(results *runs, const results *reference)
{
    for (result_row *row = runs->list.rows; row < runs->list.rows + runs->list.count; row++) {
        if (row->status != LP_PIVOT_LIMIT && row->status != LP_STOPPED_EARLY)
            continue;
        const cell *whole = find_cell(reference, (pick){0}, &(cell){row});
        const double *known = cell_finished(whole) ? whole->row->value : NULL;
        row->value[ITERATIONS] = known ? known[ITERATIONS] : NAN;
        row->value[SOLVE_S] =
            known ? known[SOLVE_S] +
                        known[ITERATIONS] * (scheme_seconds(row->value) - scheme_seconds(known))
                  : NAN;
    }
}

static bu_status load_evidence(const paper *p, const item *it, evidence *e, results *reference,
                               bu_error *error)
{
    for (const note *line = p->manifest.items; line < p->manifest.items + p->manifest.count;
         line++) {
        const char *experiment = about(line, "part ", it->experiments);
        if (experiment)
            TRY(load_part(p, line, strcmp(experiment, "reference") == 0 ? reference : &e->runs,
                          &e->steps, error));
        if (about(line, "skipped ", it->experiments) && !e->absence)
            e->absence = line->value;
    }
    TRY(results_group(reference, error));
    if (has_word(it->experiments, "reference"))
        extrapolate(&e->runs, reference);
    else
        rows_leave_out_setup(&e->runs.list);
    for (result_row *row = e->runs.list.rows;
         it->per_pivot && row < e->runs.list.rows + e->runs.list.count; row++)
        row->value[SOLVE_S] = (row->value[SOLVE_S] - row->value[SETUP_S]) / row->value[ITERATIONS];
    TRY(notes_read(&e->runs.machine, format_path("%s/machine.txt", p->folder).text, error));
    return results_group(&e->runs, error);
}

static bool is_chosen(const paper *p, const item *it)
{
    return has_word(notes_get(&p->manifest, "items"), item_name(it).text);
}

static bu_status judge_all(paper *p, bu_error *error)
{
    table_columns(&p->verdicts, "<paper|<claim|<its figure|<ours (95% interval)|<verdict");
    const char *source;
    const item *it;
    for (int i = 0; i < MOST_ITEMS && (it = item_at(i, &source)); i++) {
        if (!is_chosen(p, it))
            continue;
        results reference = {0};
        p->evidence[i] = (evidence){.source = source, .verdicts = &p->verdicts};
        const bu_status status = load_evidence(p, it, &p->evidence[i], &reference, error);
        results_free(&reference);
        TRY(status);
        if (it->judge)
            it->judge(&p->evidence[i]);
    }
    return BU_OK;
}

static void report_item(report *out, const paper *p, const item *it, const evidence *e)
{
    const bool has_results = e->runs.count || e->steps.count;
    report_heading(out, it->title);
    for (const note *line = p->manifest.items; line < p->manifest.items + p->manifest.count;
         line++) {
        if (about(line, "part ", it->experiments))
            report_paragraph(out, "Data in %s/, from %s", line->value,
                             notes_get(&p->manifest, format_short("flags %s", line->value).text));
        if (about(line, "skipped ", it->experiments))
            report_paragraph(out, "Skipped the experiment %s: %s.",
                             about(line, "skipped ", it->experiments), line->value);
    }
    report_busy_cores(out, &e->runs);
    if (has_results)
        it->draw(out, e);
    else if (!e->absence)
        report_paragraph(out, "No results: the run ended before it, or lacked the memory.");
}

static bu_status redraw(paper *p, bu_error *error)
{
    const path_text manifest = format_path("%s/paper.txt", p->folder);
    TRY(notes_read(&p->manifest, manifest.text, error));
    TRY(require_format(&p->manifest, manifest.text, error));
    TRY(notes_read(&p->machine, format_path("%s/machine.txt", p->folder).text, error));
    TRY(judge_all(p, error));

    const char *gpu = notes_get(&p->machine, "gpu");
    char context[1024];
    format_into(context, sizeof context, "Measured on %s, %s.%s%s",
                notes_get(&p->machine, "device"), *gpu ? gpu : notes_get(&p->machine, "cpu"),
                *gpu ? ""
                     : " Shah's figures are from a GPU, a GTX 960, so a verdict here says only "
                       "whether they carry over to this CPU.",
                strcmp(notes_get(&p->manifest, "protocol"), "full") == 0
                    ? ""
                    : " Runs were capped at a few pivots; --full lifts the caps.");
    const bool has_verdicts = p->verdicts.fields > p->verdicts.columns;
    puts(context);
    if (has_verdicts)
        TRY(table_print(&p->verdicts, stdout, AS_PLAIN, error));
    fflush(stdout);

    report out;
    TRY(report_open(&out, p->folder, "The papers' results on this machine", error));
    report_paragraph(&out, "%s", context);
    if (*notes_get(&p->machine, "warning"))
        report_paragraph(&out, "Warning: %s.", notes_get(&p->machine, "warning"));
    if (has_verdicts) {
        report_heading(&out, "Verdicts");
        p->verdicts.note = "A gain holds if the whole interval reaches three quarters of it, and "
                           "does not hold if none of it does.";
        report_table(&out, "verdicts", &p->verdicts);
    }
    for (int i = 0; i < MOST_ITEMS && paper_item(i); i++)
        if (is_chosen(p, paper_item(i)))
            report_item(&out, p, paper_item(i), &p->evidence[i]);
    report_machine(&out, &p->machine);
    TRY(report_close(&out, error));
    announce_report(&out);
    return BU_OK;
}

bu_status paper_redraw(const char *folder, bu_error *error)
{
    paper p = {.folder = folder};
    const bu_status status = redraw(&p, error);
    for (int i = 0; i < MOST_ITEMS; i++) {
        results_free(&p.evidence[i].runs);
        free(p.evidence[i].steps.rows);
    }
    table_free(&p.verdicts);
    notes_free(&p.manifest);
    notes_free(&p.machine);
    return status;
}
