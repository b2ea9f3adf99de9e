#include "results/notes.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/lines.h"

static const double MOST_BYTES = 1e8;

/* In place. Line breaks and tabs become spaces, so that a value stays on its line. */
static char *tidy(char *text)
{
    size_t length = strlen(text);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)text[i] < ' ')
            text[i] = ' ';
    while (length && text[length - 1] == ' ')
        text[--length] = '\0';
    return text + strspn(text, " ");
}

void notes_add(notes *list, const char *key, const char *format, ...)
{
    char value[LONGEST_LINE / 2];
    va_list arguments;
    va_start(arguments, format);
    format_list(value, sizeof value, format, arguments);
    va_end(arguments);
    note item = {arena_text(&list->memory, key), arena_text(&list->memory, tidy(value)), 0};
    if (!grow_array(&list->items, &list->capacity, list->count + 1, sizeof item))
        list->memory.failed = true;
    if (!list->memory.failed)
        list->items[list->count++] = item;
}

const char *notes_get(const notes *list, const char *key)
{
    for (int64_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].key, key) == 0)
            return list->items[i].value;
    return "";
}

void notes_remove(notes *list, const char *key)
{
    int64_t kept = 0;
    for (int64_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].key, key) != 0)
            list->items[kept++] = list->items[i];
    list->count = kept;
}

bool notes_differ(const notes *a, const notes *b, note *of_a, note *of_b)
{
    const note none = {"nothing", "more", 0};
    for (int64_t i = 0; i < max64(a->count, b->count); i++) {
        *of_a = i < a->count ? a->items[i] : none;
        *of_b = i < b->count ? b->items[i] : none;
        if (strcmp(of_a->key, of_b->key) != 0 || strcmp(of_a->value, of_b->value) != 0)
            return true;
    }
    return false;
}

static bu_status read_lines(notes *list, const char *path, line_reader *file, bu_error *error)
{
    for (;;) {
        text_line line;
        TRY(lines_next(file, &line, error));
        if (!line.text)
            return BU_OK;
        char *value = tidy(line.text);
        if (!*value || *value == '#')
            continue;
        char *key = strsep(&value, ":");
        if (!value)
            return FAIL(error, BU_INVALID, "%s: line %ld: expected 'key: value'", path,
                        (long)line.number);
        notes_add(list, tidy(key), "%s", value);
        if (list->memory.failed)
            return OUT_OF_MEMORY(error);
        list->items[list->count - 1].line = line.number;
    }
}

bu_status notes_read(notes *list, const char *path, bu_error *error)
{
    line_reader *file = NULL;
    TRY(lines_open(path, MOST_BYTES, &file, error));
    bu_status status = read_lines(list, path, file, error);
    lines_close(file);
    return status;
}

bu_status notes_write(const notes *list, const char *path, bu_error *error)
{
    if (list->memory.failed)
        return OUT_OF_MEMORY(error);
    output out;
    TRY(output_open(&out, path, error));
    for (int64_t i = 0; i < list->count; i++)
        fprintf(out.file, "%s: %s\n", list->items[i].key, list->items[i].value);
    return output_commit(&out, error);
}

void notes_free(notes *list)
{
    free(list->items);
    arena_free(&list->memory);
    *list = (notes){0};
}
