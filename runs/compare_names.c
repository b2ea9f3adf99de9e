#include "runs/compare_names.h"

#include <string.h>

#include "base/files.h"

typedef struct named_file {
    const result_row *row;
    const char *name, *digest; /* the second is "" without a sweep.txt */
    short_text stem;
} named_file;

typedef struct file_list {
    int64_t count;
    named_file *files;
    name_set names; /* in the same order */
    notes settings;
} file_list;

static const char *digest_of(const notes *settings, const result_row *row)
{
    const path_text start =
        format_path("%s, %ld by %ld, digest ", row->problem, (long)row->m, (long)row->n);
    for (const note *line = settings->items; line < settings->items + settings->count; line++)
        if (strncmp(line->value, start.text, strlen(start.text)) == 0)
            return line->value + strlen(start.text);
    return "";
}

static void list_files(file_list *list, const results *r, const char *path, arena *memory)
{
    const path_text folder = is_folder(path) ? format_path("%s", path) : folder_of(path);
    notes_read(&list->settings, format_path("%s/sweep.txt", folder.text).text, NULL);
    list->files = ARENA_NEW(memory, named_file, r->count);
    for (const cell *c = r->cells; list->files && c < r->cells + r->count; c++) {
        const char *name = c->row->problem;
        if (c->row->seed < 0 && names_add(&list->names, name) == list->count)
            list->files[list->count++] =
                (named_file){c->row, name, digest_of(&list->settings, c->row), file_stem(name)};
    }
}

/* A stem may have a dot of its own, so it is compared both as it is and as a path. */
static bool may_be_same(const named_file *a, const named_file *b)
{
    return a->row->m == b->row->m && a->row->n == b->row->n &&
           (!*a->digest || !*b->digest || strcmp(a->digest, b->digest) == 0) &&
           (strcmp(a->stem.text, b->name) == 0 || strcmp(a->name, b->stem.text) == 0 ||
            (*a->digest && *b->digest && strcmp(a->stem.text, b->stem.text) == 0));
}

/* A file of `others` that may be this one, and that `own` has not under that name; or NULL. Without
 * digests it must be the only one. */
static const named_file *find_twin(const named_file *file, const file_list *own,
                                   const file_list *others)
{
    const named_file *twin = NULL;
    for (const named_file *other = others->files; other < others->files + others->count; other++) {
        if (!may_be_same(file, other) || names_find(&own->names, other->name) >= 0)
            continue;
        if (twin)
            return *file->digest && *twin->digest ? twin : NULL;
        twin = other;
    }
    return twin;
}

static void rename_files(results *b, const file_list *in_b, const file_list *in_a)
{
    for (result_row *row = b->list.rows; row < b->list.rows + b->list.count; row++) {
        const int64_t at = row->seed < 0 ? names_find(&in_b->names, row->problem) : -1;
        if (at < 0 || names_find(&in_a->names, row->problem) >= 0)
            continue;
        const named_file *twin = find_twin(&in_b->files[at], in_b, in_a);
        if (twin && find_twin(twin, in_a, in_b) == &in_b->files[at])
            row->problem = twin->name;
    }
}

bu_status adopt_file_names(results *b, const char *b_path, const results *a, const char *a_path,
                           bu_error *error)
{
    file_list lists[2] = {0};
    list_files(&lists[0], a, a_path, &b->memory);
    list_files(&lists[1], b, b_path, &b->memory);
    if (!b->memory.failed)
        rename_files(b, &lists[1], &lists[0]);
    for (int i = 0; i < COUNT(lists); i++) {
        names_free(&lists[i].names);
        notes_free(&lists[i].settings);
    }
    names_free(&b->keys);
    b->keys = (name_set){0};
    return results_group(b, error);
}
