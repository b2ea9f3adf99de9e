/* What a file format cannot say goes into comments, which other programs pass over:
 *
 *     bu-row WRITTEN TRUE      the true name of a row, with %XX for each awkward byte
 *     bu-column WRITTEN TRUE   the same for a column
 *     bu-range WRITTEN         this column only holds the bounds of a row: a . x - column = 0
 *
 * No note changes the feasible set or the objective, so one that an edit has made stale is
 * harmless. */
#ifndef LP_FILE_NOTES_H
#define LP_FILE_NOTES_H

#include <stdio.h>

#include "lp/problem.h"

typedef enum note_kind { NOTE_ROW, NOTE_COLUMN, NOTE_RANGE, NOTE_KINDS } note_kind;

typedef struct file_note {
    note_kind kind;
    const char *written, *name; /* a range has no `name` */
} file_note;

/* A zeroed one is empty. */
typedef struct file_notes {
    file_note *items;
    int64_t count, capacity;
    arena memory;
} file_notes;

/* These copy the texts, and are false if memory runs out. The second passes over a comment that is
 * no note. */
bool file_notes_add(file_notes *notes, file_note note);
bool file_notes_read(file_notes *notes, const char *comment);
void file_notes_free(file_notes *notes);

/* `mark` starts a comment. BU_INVALID if a name is too long for a line. */
bu_status file_notes_write(FILE *file, char mark, const file_notes *notes, bu_error *error);

/* To a problem with a sparse A. `has_names` is false if the true names would not be distinct. */
bu_status file_notes_apply(const file_notes *notes, lp_problem *p, bool *has_names,
                           bu_error *error);

#endif
