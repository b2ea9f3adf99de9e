/* bu-bench merge */
#include <stdlib.h>
#include <string.h>

#include "nvprof/steps.h"
#include "results/cells.h"
#include "runs/commands.h"
#include "runs/machine.h"
#include "runs/paper/parts.h"
#include "runs/sweep/store.h"

const cli_command merge_command = {
    .name = "bu-bench merge",
    .purpose = "join the shards of a sweep or of bu-bench paper",
    .usage = "DIR... [--out DIR]",
    .about =
        "Takes the folders that --shard wrote, in any order, and writes one folder with its "
        "figures and report. Every shard must be there and finished, and be from the same flags "
        "and the same build. Each row keeps its shard and its machine.",
    .examples = "bu-bench merge shards/* --out whole",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .omitted = ~(FLAG_BIT(FLAG_OUT) | FLAG_BIT(FLAG_OVERWRITE) | FLAG_BIT(FLAG_NO_PLOTS) |
                 FLAG_BIT(FLAG_BASELINE)),
    .operands = 1,
    .takes_more_operands = true,
    .operand_names = "the shards' folders",
};

/* One folder of a shard: its own, or that of one of its sweeps. */
typedef struct source {
    const char *folder;
    shard place;
    notes settings, machine; /* the settings without the shard's own line */
} source;

/* The same folder in each shard that has it, and what is in them. */
typedef struct group {
    const char *subfolder, *settings_file;
    source *sources;
    int count;
    row_list rows;
    step_list steps;
} group;

typedef struct merger {
    bool is_paper;
    group *groups; /* the shards' own folders come first */
    int group_count;
    arena memory;
} merger;

static bu_status read_source(source *s, const char *settings_file, bu_error *error)
{
    TRY(notes_read(&s->machine, format_path("%s/machine.txt", s->folder).text, error));
    if (!settings_file)
        return BU_OK;
    const path_text path = format_path("%s/%s", s->folder, settings_file);
    TRY(notes_read(&s->settings, path.text, error));
    if (!*notes_get(&s->settings, SHARD_NOTE))
        return FAIL(error, BU_INVALID, "%s is no shard: it was run without --shard", s->folder);
    TRY(shard_parse(notes_get(&s->settings, SHARD_NOTE),
                    format_path("the shard in %s", path.text).text, &s->place, error));
    notes_remove(&s->settings, SHARD_NOTE);
    if (!shard_is_finished(s->folder))
        return FAIL(error, BU_INVALID, "%s is not finished; repeat its command with --resume",
                    s->folder);
    return BU_OK;
}

static bu_status require_match(const source *first, const source *other, bu_error *error)
{
    note a = {"commit", notes_get(&first->machine, "commit")},
         b = {"commit", notes_get(&other->machine, "commit")};
    if (plugins_differ(&first->machine, &other->machine))
        return FAIL(error, BU_INVALID, "%s and %s ran with different builds of a plugin",
                    first->folder, other->folder);
    if (strcmp(a.value, b.value) == 0 && !notes_differ(&first->settings, &other->settings, &a, &b))
        return BU_OK;
    return FAIL(error, BU_INVALID,
                "%s and %s are not from the same run: one has '%s %s', and the other '%s %s'",
                first->folder, other->folder, a.key, a.value, b.key, b.value);
}

static int by_shard(const void *a, const void *b)
{
    return (int)(((const source *)a)->place.index - ((const source *)b)->place.index);
}

static bu_status require_each_shard_once(const group *g, bu_error *error)
{
    const source *first = g->sources;
    for (const source *s = first + 1; s < first + g->count; s++) {
        if (s->place.count != first->place.count)
            return FAIL(error, BU_INVALID, "%s is one of %ld shards, and %s one of %ld",
                        first->folder, (long)first->place.count, s->folder, (long)s->place.count);
        if (s->place.index == s[-1].place.index)
            return FAIL(error, BU_INVALID, "%s and %s are both shard %ld", s[-1].folder, s->folder,
                        (long)s->place.index);
    }
    char missing[256] = "";
    for (int64_t index = 1, at = 0; index <= first->place.count; index++) {
        if (at < g->count && first[at].place.index == index)
            at++;
        else
            append_to(missing, sizeof missing, "%s%ld", *missing ? ", " : "", (long)index);
    }
    return *missing ? FAIL(error, BU_INVALID, "of the %ld shards, these are missing: %s",
                           (long)first->place.count, missing)
                    : BU_OK;
}

/* A shard's rows, which start at `first`, must be its own, and each of another run. */
static bu_status require_distinct_runs(const group *g, const source *s, int64_t first,
                                       bu_error *error)
{
    name_set runs = {0};
    bu_status status = BU_OK;
    for (int64_t i = first; status == BU_OK && i < g->rows.count; i++) {
        const result_row *row = &g->rows.rows[i];
        const int64_t at = names_add(&runs, run_key(row, row->rep).text);
        if (at < 0)
            status = OUT_OF_MEMORY(error);
        else if (at != i - first)
            status =
                FAIL(error, BU_INVALID,
                     "%s/results.csv: rows %ld and %ld are the same run, repeat %ld of %s on %s",
                     s->folder, (long)at + 1, (long)(i - first + 1), (long)row->rep, row->scheme,
                     row->problem);
        else if (row->shard >= 0 && row->shard != s->place.index)
            status = FAIL(error, BU_INVALID,
                          "%s/results.csv: row %ld is from shard %ld, and this is shard %ld",
                          s->folder, (long)at + 1, (long)row->shard, (long)s->place.index);
    }
    names_free(&runs);
    return status;
}

static bu_status read_results(group *g, bu_error *error)
{
    for (const source *s = g->sources; s < g->sources + g->count; s++) {
        const path_text rows = format_path("%s/results.csv", s->folder);
        const int64_t before = g->rows.count;
        TRY(require_match(g->sources, s, error));
        if (!g->settings_file)
            TRY(steps_read(&g->steps, format_path("%s/steps.csv", s->folder).text, error));
        else if (strcmp(g->settings_file, "sweep.txt") == 0)
            TRY(rows_read(&g->rows, rows.text, error));
        if (g->rows.cut_short)
            return FAIL(error, BU_INVALID, "%s is cut short", rows.text);
        if (g->settings_file)
            TRY(shard_require_rows(s->folder, g->rows.count - before, error));
        TRY(require_distinct_runs(g, s, before, error));
    }
    return BU_OK;
}

static bu_status read_shards(merger *m, const cli_arguments *given, bu_error *error)
{
    group *top = &m->groups[m->group_count++];
    m->is_paper = file_exists(format_path("%s/paper.txt", cli_nth(given, CLI_OPERAND, 0)).text);
    *top = (group){.subfolder = ".",
                   .settings_file = m->is_paper ? "paper.txt" : "sweep.txt",
                   .sources = ARENA_NEW(&m->memory, source, given->count)};
    if (!top->sources)
        return OUT_OF_MEMORY(error);
    for (const char *folder; (folder = cli_nth(given, CLI_OPERAND, top->count));) {
        source *s = &top->sources[top->count++];
        s->folder = folder;
        TRY(read_source(s, top->settings_file, error));
    }
    qsort(top->sources, (size_t)top->count, sizeof(source), by_shard);
    TRY(require_each_shard_once(top, error));
    return read_results(top, error);
}

static bu_status read_part(merger *m, const char *subfolder, bu_error *error)
{
    const group *top = m->groups;
    if (m->group_count > MOST_PARTS || strchr(subfolder, '/') || *subfolder == '.')
        return FAIL(error, BU_INVALID,
                    "%s/paper.txt lists a part '%s', which bu-bench did not write",
                    top->sources->folder, excerpt(subfolder).text);
    group *g = &m->groups[m->group_count++];
    *g = (group){.subfolder = subfolder, .sources = ARENA_NEW(&m->memory, source, top->count)};
    for (const source *whole = top->sources; whole < top->sources + top->count; whole++) {
        const char *folder =
            arena_text(&m->memory, format_path("%s/%s", whole->folder, subfolder).text);
        if (m->memory.failed)
            return OUT_OF_MEMORY(error);
        const bool is_profile = file_exists(format_path("%s/steps.csv", folder).text);
        if (!is_profile && !file_exists(format_path("%s/results.csv", folder).text))
            continue;
        source *s = &g->sources[g->count++];
        *s = (source){.folder = folder, .place = whole->place};
        g->settings_file = is_profile ? NULL : "sweep.txt";
        TRY(read_source(s, g->settings_file, error));
    }
    return read_results(g, error);
}

static bu_status write_machines(const group *g, const char *folder, bu_error *error)
{
    notes joined = {0};
    bu_status status = BU_OK;
    for (const source *s = g->sources; status == BU_OK && s < g->sources + g->count; s++) {
        machine_join(&joined, &s->machine);
        status = notes_write(&s->machine,
                             format_path("%s/machine-%ld.txt", folder, (long)s->place.index).text,
                             error);
    }
    if (status == BU_OK)
        status = notes_write(&joined, format_path("%s/machine.txt", folder).text, error);
    notes_free(&joined);
    return status;
}

static bu_status write_group(const group *g, const char *root, bu_error *error)
{
    const path_text folder = format_path("%s/%s", root, g->subfolder);
    remove_results(folder.text);
    if (!g->count)
        return BU_OK;
    TRY(make_folders(folder.text, error));
    TRY(write_machines(g, folder.text, error));
    if (!g->settings_file)
        return steps_write(&g->steps, format_path("%s/steps.csv", folder.text).text, error);
    const notes *settings = &g->sources->settings;
    TRY(notes_write(settings, format_path("%s/%s", folder.text, g->settings_file).text, error));
    return strcmp(g->settings_file, "sweep.txt") == 0
               ? store_write_in_order(&g->rows, settings, folder.text, error)
               : BU_OK;
}

static bu_status require_other_folder(const group *top, const char *out, bu_error *error)
{
    for (const source *s = top->sources; out && s < top->sources + top->count; s++)
        if (is_same_file(out, s->folder))
            return FAIL(error, BU_INVALID, "--out %s would overwrite one of the shards", out);
    return BU_OK;
}

static void warn_of_machines(const group *top)
{
    const char *key;
    for (const source *s = top->sources; s < top->sources + top->count; s++) {
        if (machine_difference(&top->sources->machine, &s->machine, 0, &key) < 0)
            continue;
        cli_say(
            "warning: the machines differ: %s is '%s' in %s, and '%s' in %s. Compare only cells "
            "of one problem",
            key, notes_get(&top->sources->machine, key), top->sources->folder,
            notes_get(&s->machine, key), s->folder);
        return;
    }
}

/* All is read and checked before anything is written. */
static bu_status merge(merger *m, const cli_arguments *given, bu_error *error)
{
    m->groups = ARENA_NEW(&m->memory, group, 1 + MOST_PARTS);
    if (!m->groups)
        return OUT_OF_MEMORY(error);
    TRY(read_shards(m, given, error));
    const notes *manifest = &m->groups->sources->settings;
    for (int64_t i = 0; m->is_paper && i < manifest->count; i++)
        if (strncmp(manifest->items[i].key, "part ", strlen("part ")) == 0)
            TRY(read_part(m, manifest->items[i].value, error));
    TRY(require_other_folder(m->groups, cli_value(given, FLAG_OUT), error));
    path_text folder;
    TRY(choose_folder(given, &folder, error));
    for (int i = 0; i < m->group_count; i++)
        TRY(write_group(&m->groups[i], folder.text, error));
    warn_of_machines(m->groups);
    cli_say("the results are in %s", folder.text);
    return cli_value(given, FLAG_NO_PLOTS)
               ? BU_OK
               : redraw_folder(folder.text, cli_value(given, FLAG_BASELINE), error);
}

bu_status run_merge(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    (void)registry;
    merger m = {0};
    const bu_status status = merge(&m, given, error);
    for (int i = 0; i < m.group_count; i++) {
        group *g = &m.groups[i];
        for (int k = 0; k < g->count; k++) {
            notes_free(&g->sources[k].settings);
            notes_free(&g->sources[k].machine);
        }
        rows_free(&g->rows);
        free(g->steps.rows);
    }
    arena_free(&m.memory);
    return status;
}
