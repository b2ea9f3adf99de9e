#include "runs/sweep/store.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "runs/machine.h"

static bu_status new_folder(path_text *folder, bu_error *error)
{
    char date[32];
    struct tm parts;
    strftime(date, sizeof date, "%Y%m%d-%H%M%S", localtime_r(&(time_t){time(NULL)}, &parts));
    TRY(make_folders("bu-results", error));
    *folder = format_path("bu-results/%s", date);
    for (int i = 2; mkdir(folder->text, 0777) != 0 && errno == EEXIST; i++)
        *folder = format_path("bu-results/%s-%d", date, i);
    return make_folders(folder->text, error);
}

bu_status choose_folder(const cli_arguments *given, path_text *folder, bu_error *error)
{
    static const char *const marks[] = {"results.csv", "steps.csv", "paper.txt"};
    const char *named = cli_value(given, FLAG_OUT);
    bool resume = cli_value(given, FLAG_RESUME), overwrite = cli_value(given, FLAG_OVERWRITE);
    if (resume && overwrite)
        return FAIL(error, BU_INVALID, "--resume and --overwrite contradict each other");
    if (resume && !named)
        return FAIL(error, BU_INVALID, "--resume needs --out, the folder of the interrupted run");
    if (!named)
        return new_folder(folder, error);
    *folder = format_path("%s", named);
    for (int i = 0; *named && !resume && !overwrite && i < COUNT(marks); i++) {
        struct stat about;
        if (stat(format_path("%s/%s", named, marks[i]).text, &about) == 0 && about.st_size > 0)
            return FAIL(error, BU_INVALID,
                        "%s already holds results (%s). Choose another --out, or add --overwrite%s",
                        named, marks[i],
                        given->command->omitted & FLAG_BIT(FLAG_RESUME) ? "" : " or --resume");
    }
    return make_folders(folder->text, error);
}

/* Removes each NAME.<mark> of a folder with its companions, and leaves whatever else is there. */
static void remove_families(path_text folder, const char *const *extensions, int count)
{
    DIR *listing = opendir(folder.text);
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        const char *dot = strrchr(entry->d_name, '.');
        for (int i = 0; dot && strcmp(dot, extensions[0]) == 0 && i < count; i++)
            unlink(format_path("%s/%.*s%s", folder.text, (int)(dot - entry->d_name), entry->d_name,
                               extensions[i])
                       .text);
    }
    if (listing)
        closedir(listing);
}

void remove_drawings(const char *folder)
{
    static const char *const figures[] = {".dat", ".gp", ".svg", ".png", ".pdf"},
                             *const tables[] = {".tex", ".md", ".csv"};
    if (unlink(format_path("%s/report.html", folder).text) != 0)
        return;
    remove_families(format_path("%s/figures", folder), figures, COUNT(figures));
    remove_families(format_path("%s/tables", folder), tables, COUNT(tables));
}

void remove_results(const char *folder)
{
    static const char *const files[] = {"results.csv", "steps.csv", "solves.csv", "sweep.txt",
                                        "paper.txt"};
    for (int i = 0; i < COUNT(files); i++)
        unlink(format_path("%s/%s", folder, files[i]).text);
    shard_remove_mark(folder);
    remove_drawings(folder);
}

/* All that decides which rows the sweep has and what they mean. */
static void describe_plan(notes *list, const plan *p)
{
    shard_describe(list, p->shard);
    notes_add(list, "repeats", "%ld%s", (long)p->reps, p->reps_given ? "" : " (default)");
    notes_add(list, "time limit", "%s",
              p->time_limit > 0 ? format_short("%g s", p->time_limit).text : "default");
    for (const setting *s = p->settings; s < p->settings + p->setting_count; s++) {
        result_row row = plan_row(p, p->problems, s, 1);
        notes_add(list, "setting", "%s %s on %s, threads %ld, ranks %ld, pivot limit %ld %s",
                  row.method, row.scheme, row.device, (long)row.threads, (long)row.ranks,
                  (long)s->options.pivot_limit, row.variant);
    }
    for (const problem_source *q = p->problems; q < p->problems + p->problem_count; q++)
        notes_add(list, "problem", "%s, %ld by %ld, %s", q->name, (long)q->spec.m, (long)q->spec.n,
                  (q->path ? format_short("digest %016lx", (unsigned long)q->digest)
                           : format_short("seed %ld", (long)q->spec.seed))
                      .text);
}

bu_status require_same_notes(const char *folder, const notes *was, const notes *now,
                             bu_error *error)
{
    note a, b;
    if (!notes_differ(was, now, &a, &b))
        return BU_OK;
    return FAIL(error, BU_INVALID,
                "cannot resume %s, which has a different configuration: it has '%s %s' "
                "where these flags give '%s %s'",
                folder, a.key, a.value, b.key, b.value);
}

static bu_status require_resumable(store *s, const notes *settings, bu_error *error)
{
    notes old_settings = {0}, old_machine = {0};
    const char *key;
    bu_status status =
        notes_read(&old_settings, format_path("%s/sweep.txt", s->folder.text).text, error);
    if (status == BU_OK)
        status =
            notes_read(&old_machine, format_path("%s/machine.txt", s->folder.text).text, error);
    if (status == BU_OK)
        status = require_same_notes(s->folder.text, &old_settings, settings, error);
    if (status == BU_OK && machine_difference(&old_machine, &s->machine, 0, &key) >= 0)
        status =
            FAIL(error, BU_INVALID,
                 "cannot resume %s, which is from another machine: its %s is '%s', not '%s'",
                 s->folder.text, key, notes_get(&old_machine, key), notes_get(&s->machine, key));
    if (status == BU_OK && plugins_differ(&old_machine, &s->machine))
        status = FAIL(error, BU_INVALID,
                      "cannot resume %s, which was begun with another build of a plugin",
                      s->folder.text);
    if (status == BU_OK &&
        strcmp(notes_get(&old_machine, "commit"), notes_get(&s->machine, "commit")) != 0)
        cli_say("warning: %s was begun by another build (%s)", s->folder.text,
                notes_get(&old_machine, "commit"));
    notes_free(&s->machine);
    s->machine = old_machine;
    notes_free(&old_settings);
    return status;
}

/* Cuts off what a kill left of a row. A row is whole once its line ends outside quotes. */
static bu_status drop_torn_row(store *s, bu_error *error)
{
    long whole = 0, at = 0;
    bool quoted = false;
    rewind(s->csv);
    for (int c; (c = getc(s->csv)) != EOF;) {
        at++;
        quoted ^= c == '"';
        if (c == '\n' && !quoted)
            whole = at;
    }
    if (whole < at)
        cli_say("dropping a row that was cut short; its run is repeated");
    if (ftruncate(fileno(s->csv), whole) == 0 && fseek(s->csv, 0, SEEK_END) == 0)
        return BU_OK;
    return FAIL(error, BU_FAILED, "cannot write %s: %s", s->path.text, strerror(errno));
}

/* New rows can only follow our own header, which a spreadsheet may have changed. An earlier
 * release's is the start of ours, and the new rows then have its columns. */
static bu_status require_own_header(store *s, bu_error *error)
{
    char ours[1024] = "", found[sizeof ours] = "";
    FILE *memory = fmemopen(ours, sizeof ours, "w");
    if (!memory)
        return OUT_OF_MEMORY(error);
    row_write_header(memory, ALL_COLUMNS);
    fclose(memory);
    rewind(s->csv);
    const size_t length = fgets(found, sizeof found, s->csv) ? strcspn(found, "\r\n") : 0;
    s->column_count = 1;
    for (size_t i = 0; i < length; i++)
        s->column_count += found[i] == ',';
    const bool is_torn = !strchr(found, '\n'),
               is_whole = s->column_count >= FIRST_RELEASE_COLUMNS && strchr(",\r", ours[length]);
    if (strncmp(found, ours, length) == 0 && (is_torn || is_whole))
        return BU_OK;
    return FAIL(error, BU_INVALID,
                "cannot resume %s: its header is not the one that bu-bench wrote", s->path.text);
}

static bu_status begin(store *s, const notes *settings, bool resume, bu_error *error)
{
    s->csv = fopen(s->path.text, "a+e");
    if (!s->csv)
        return FAIL(error, errno == ENOSPC ? BU_FAILED : BU_INVALID, "cannot write %s: %s",
                    s->path.text, strerror(errno));
    if (flock(fileno(s->csv), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return FAIL(error, BU_INVALID, "another bu-bench is writing to %s", s->folder.text);
    fseek(s->csv, 0, SEEK_END);
    if (resume && ftell(s->csv) > 0) {
        TRY(require_resumable(s, settings, error));
        TRY(require_own_header(s, error));
        TRY(drop_torn_row(s, error));
        if (ftell(s->csv) > 0)
            return rows_read(&s->earlier, s->path.text, error);
    }
    if (ftell(s->csv) > 0 && ftruncate(fileno(s->csv), 0) != 0)
        return FAIL(error, BU_FAILED, "cannot write %s: %s", s->path.text, strerror(errno));
    shard_remove_mark(s->folder.text);
    remove_drawings(s->folder.text);
    TRY(notes_write(&s->machine, format_path("%s/machine.txt", s->folder.text).text, error));
    TRY(notes_write(settings, format_path("%s/sweep.txt", s->folder.text).text, error));
    s->column_count = ALL_COLUMNS;
    row_write_header(s->csv, s->column_count);
    return check_written(s->csv, s->path.text, error);
}

bu_status store_open(store *s, const plan *p, const cli_arguments *given, bu_error *error)
{
    *s = (store){0};
    TRY(choose_folder(given, &s->folder, error));
    s->path = format_path("%s/results.csv", s->folder.text);
    notes settings = {0};
    describe_plan(&settings, p);
    describe_machine(&s->machine, &p->device, given);
    bu_status status = begin(s, &settings, cli_value(given, FLAG_RESUME), error);
    notes_free(&settings);
    return status;
}

bu_status store_add(store *s, const result_row *row, bu_error *error)
{
    row_write(s->csv, row, s->column_count);
    s->rows++;
    return check_written(s->csv, s->path.text, error);
}

void store_close(store *s)
{
    if (s->csv)
        fclose(s->csv);
    rows_free(&s->earlier);
    notes_free(&s->machine);
    s->csv = NULL;
}

typedef struct placed_row {
    int64_t problem;
    const result_row *row;
} placed_row;

static int by_place(const void *left, const void *right)
{
    const placed_row *a = left, *b = right;
    return a->problem != b->problem ? (a->problem > b->problem ? 1 : -1)
                                    : (a->row > b->row) - (a->row < b->row);
}

/* A problem's line of sweep.txt, but for the digest of a file. */
static path_text problem_key(const result_row *row)
{
    return format_path("%s, %ld by %ld%s", row->problem, (long)row->m, (long)row->n,
                       row->seed < 0 ? "" : format_short(", seed %ld", (long)row->seed).text);
}

static void sort_by_problem(placed_row *placed, const row_list *list, const notes *settings)
{
    name_set problems = {0};
    for (const note *line = settings->items; line < settings->items + settings->count; line++) {
        const char *digest = strstr(line->value, ", digest ");
        const size_t length = digest ? (size_t)(digest - line->value) : strlen(line->value);
        names_add(&problems, format_path("%.*s", (int)length, line->value).text);
    }
    for (int64_t i = 0; i < list->count; i++)
        placed[i] =
            (placed_row){names_find(&problems, problem_key(&list->rows[i]).text), &list->rows[i]};
    qsort(placed, (size_t)list->count, sizeof *placed, by_place);
    names_free(&problems);
}

bu_status store_write_in_order(const row_list *list, const notes *settings, const char *folder,
                               bu_error *error)
{
    placed_row *placed = calloc((size_t)list->count + 1, sizeof *placed);
    output out;
    bu_status status = placed ? output_open(&out, format_path("%s/results.csv", folder).text, error)
                              : OUT_OF_MEMORY(error);
    if (status == BU_OK) {
        sort_by_problem(placed, list, settings);
        row_write_header(out.file, ALL_COLUMNS);
        for (int64_t i = 0; i < list->count; i++)
            row_write(out.file, placed[i].row, ALL_COLUMNS);
        status = output_commit(&out, error);
    }
    free(placed);
    return status;
}
