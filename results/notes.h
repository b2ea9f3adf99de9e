/* Files of "key: value" lines: the machine's description, a sweep's settings, the experiments.
 * A line that starts with # is a comment. A zeroed list is empty. */
#ifndef RESULTS_NOTES_H
#define RESULTS_NOTES_H

#include "base/base.h"

typedef struct note {
    const char *key, *value;
    int64_t line;
} note;

typedef struct notes {
    int64_t count, capacity;
    note *items;
    arena memory; /* its `failed` covers every notes_add */
} notes;

PRINTF_LIKE(3) void notes_add(notes *list, const char *key, const char *format, ...);

/* The first value of the key, or "". */
const char *notes_get(const notes *list, const char *key);

/* Removes every line with this key. */
void notes_remove(notes *list, const char *key);

/* Whether two lists differ; if so, with the first lines that do. */
bool notes_differ(const notes *a, const notes *b, note *of_a, note *of_b);

bu_status notes_read(notes *list, const char *path, bu_error *error);
bu_status notes_write(const notes *list, const char *path, bu_error *error);
void notes_free(notes *list);

#endif
