#include "lp/file_notes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/lines.h"
#include "lp/edit.h"
#include "lp/naming.h"

static const char *const tags[NOTE_KINDS] = {"bu-row ", "bu-column ", "bu-range "};

/* With three characters for each byte, a note still fits a line. */
enum { LONGEST_NAME = LONGEST_LINE / 4 };

static bool append(file_notes *notes, file_note note)
{
    if (notes->memory.failed ||
        !grow_array(&notes->items, &notes->capacity, notes->count + 1, sizeof note))
        return false;
    notes->items[notes->count++] = note;
    return true;
}

bool file_notes_add(file_notes *notes, file_note note)
{
    note.written = arena_text(&notes->memory, note.written);
    note.name = note.name ? arena_text(&notes->memory, note.name) : NULL;
    return append(notes, note);
}

static char *unescape(char *text)
{
    char *to = text;
    for (const char *c = text; *c; c++) {
        if (*c == '%' && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2])) {
            *to++ = (char)strtol((char[]){c[1], c[2], '\0'}, NULL, 16);
            c += 2;
        } else {
            *to++ = *c;
        }
    }
    *to = '\0';
    return text;
}

bool file_notes_read(file_notes *notes, const char *comment)
{
    comment += strspn(comment, " \t");
    for (note_kind kind = 0; kind < NOTE_KINDS; kind++) {
        if (strncmp(comment, tags[kind], strlen(tags[kind])) != 0)
            continue;
        char *words = arena_text(&notes->memory, comment + strlen(tags[kind])), *rest;
        if (!words)
            return false;
        const char *written = strtok_r(words, " \t", &rest);
        char *name = written ? strtok_r(NULL, " \t", &rest) : NULL;
        if (written && (kind == NOTE_RANGE || (name && *unescape(name))))
            return append(notes, (file_note){kind, written, name});
    }
    return true;
}

void file_notes_free(file_notes *notes)
{
    free(notes->items);
    arena_free(&notes->memory);
}

bu_status file_notes_write(FILE *file, char mark, const file_notes *notes, bu_error *error)
{
    for (int64_t k = 0; k < notes->count; k++) {
        const file_note note = notes->items[k];
        const char *name = note.name ? note.name : "";
        if (strlen(name) > LONGEST_NAME)
            return FAIL(error, BU_INVALID, "the name '%s' is longer than the limit of %d bytes",
                        excerpt(name).text, LONGEST_NAME);
        fprintf(file, "%c %s%s%s", mark, tags[note.kind], note.written, *name ? " " : "");
        for (const unsigned char *c = (const unsigned char *)name; *c; c++)
            fprintf(file, *c <= ' ' || *c > '~' || *c == '%' ? "%%%02X" : "%c", *c);
        fputc('\n', file);
    }
    return BU_OK;
}

/* Gives the column's bounds to its row, if that leaves the problem the same. */
static bool fold_range(lp_problem *p, int64_t j)
{
    const int64_t t = p->start[j];
    if (p->start[j + 1] != t + 1 || p->value[t] != -1 || p->cost[j] != 0)
        return false;
    const int32_t i = p->index[t];
    if (p->row_lower[i] != 0 || p->row_upper[i] != 0)
        return false;
    p->row_lower[i] = p->lower[j];
    p->row_upper[i] = p->upper[j];
    return true;
}

static bu_status fold_ranges(const file_notes *notes, lp_problem *p, arena *memory, bu_error *error)
{
    int64_t *place = ARENA_NEW(memory, int64_t, p->n), kept = 0;
    if (!place)
        return OUT_OF_MEMORY(error);
    for (int64_t k = 0; k < notes->count; k++) {
        const file_note note = notes->items[k];
        const int64_t j = note.kind == NOTE_RANGE ? names_find(&p->column_names, note.written) : -1;
        if (j >= 0 && place[j] == 0 && fold_range(p, j))
            place[j] = -1;
    }
    for (int64_t j = 0; j < p->n; j++)
        place[j] = place[j] < 0 ? -1 : kept++;
    return kept < p->n ? lp_delete(p, false, place, error) : BU_OK;
}

static bu_status restore_names(const file_notes *notes, note_kind kind, lp_problem *p,
                               arena *memory, bu_error *error)
{
    const name_set *names = lp_names(p, kind == NOTE_ROW);
    const char **wanted = lp_list_names(names, names->count, memory);
    if (!wanted)
        return OUT_OF_MEMORY(error);
    for (int64_t k = 0; k < notes->count; k++) {
        const file_note note = notes->items[k];
        const int64_t at = note.kind == kind ? names_find(names, note.written) : -1;
        if (at >= 0)
            wanted[at] = note.name;
    }
    return lp_rename(p, kind == NOTE_ROW, names->count, wanted, error);
}

bu_status file_notes_apply(const file_notes *notes, lp_problem *p, bool *has_names, bu_error *error)
{
    *has_names = true;
    if (!notes->count)
        return BU_OK;
    arena memory = {0};
    bu_status status = fold_ranges(notes, p, &memory, error);
    for (note_kind kind = NOTE_ROW; status == BU_OK && kind <= NOTE_COLUMN; kind++) {
        const bu_status renamed = restore_names(notes, kind, p, &memory, error);
        *has_names &= renamed == BU_OK;
        status = renamed == BU_INVALID ? BU_OK : renamed;
    }
    arena_free(&memory);
    return status;
}
