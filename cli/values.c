/* From a flag's text to numbers, choices and lists. */
#include <string.h>

#include "cli/cli.h"

enum { LONGEST_LIST = 10000 };

static const char *name_of(const cli_arguments *given, int flag)
{
    return cli_flag_of(given->command, flag)->name;
}

bu_status cli_read_integer(const char *flag, const char *text, cli_range range, int64_t *value,
                           bu_error *error)
{
    if (!parse_integer(text, value))
        return FAIL(error, BU_INVALID, "%s: '%s' is not a whole number that fits 64 bits", flag,
                    excerpt(text).text);
    if (*value < range.least)
        return FAIL(error, BU_INVALID, "%s must be at least %ld, not %s", flag, (long)range.least,
                    text);
    if (*value > range.most)
        return FAIL(error, BU_INVALID, "%s must be at most %ld, not %s", flag, (long)range.most,
                    text);
    return BU_OK;
}

bu_status cli_integer(const cli_arguments *given, int flag, cli_range range, int64_t *value,
                      bu_error *error)
{
    const char *text = cli_value(given, flag);
    return text ? cli_read_integer(name_of(given, flag), text, range, value, error) : BU_OK;
}

bu_status cli_positive(const cli_arguments *given, int flag, double *value, bu_error *error)
{
    const char *text = cli_value(given, flag);
    if (!text || (parse_double(text, value) && *value > 0))
        return BU_OK;
    return FAIL(error, BU_INVALID, "%s must be a positive number, not '%s'", name_of(given, flag),
                excerpt(text).text);
}

bu_status cli_choice(const cli_arguments *given, int flag, const char *const *names, int count,
                     int *choice, bu_error *error)
{
    const char *text = cli_value(given, flag);
    if (text)
        *choice = choose_name(name_of(given, flag), text, names, count, error);
    return text && *choice < 0 ? BU_INVALID : BU_OK;
}

static char *trim(char *text)
{
    text += strspn(text, " ");
    for (size_t length = strlen(text); length && text[length - 1] == ' ';)
        text[--length] = '\0';
    return text;
}

bu_status cli_split(const cli_arguments *given, int flag, arena *memory, cli_words *items,
                    bu_error *error)
{
    if (!cli_value(given, flag))
        return BU_OK;
    *items = (cli_words){0, ARENA_NEW(memory, const char *, LONGEST_LIST)};
    const char *text;
    for (int i = 0; (text = cli_nth(given, flag, i)); i++) {
        char *rest = arena_text(memory, text);
        if (memory->failed)
            return OUT_OF_MEMORY(error);
        while (rest) {
            const char *word = trim(strsep(&rest, ","));
            if (!*word)
                return FAIL(error, BU_INVALID, "%s: '%s' is empty or has an empty item",
                            name_of(given, flag), excerpt(text).text);
            if (items->count == LONGEST_LIST)
                return FAIL(error, BU_INVALID, "%s lists more than %d items", name_of(given, flag),
                            LONGEST_LIST);
            int at = 0;
            while (at < items->count && strcmp(items->words[at], word) != 0)
                at++;
            if (at == items->count)
                items->words[items->count++] = word;
        }
    }
    return BU_OK;
}

bool cli_named_number(const cli_axis *axis, const char *word, int64_t *value)
{
    for (int i = 0; i < COUNT(axis->named) && axis->named[i].word; i++) {
        if (strcmp(word, axis->named[i].word) == 0) {
            *value = axis->named[i].value;
            return true;
        }
    }
    return false;
}

/* One item of a list, as first, last and step. */
static bu_status read_span(const char *flag, const char *word, const cli_axis *axis,
                           int64_t span[3], bu_error *error)
{
    span[2] = axis->step;
    if (cli_named_number(axis, word, span)) {
        span[1] = span[0];
        return BU_OK;
    }
    short_text copy = format_short("%s", word), step_name = format_short("the step of %s", flag);
    char *rest = copy.text;
    for (int part = 0; rest; part++) {
        const char *text = strsep(&rest, ":");
        if (part == 3 || !*text)
            return FAIL(error, BU_INVALID, "%s: '%s' is not N, FIRST:LAST or FIRST:LAST:STEP", flag,
                        excerpt(word).text);
        if (part == 2)
            TRY(cli_read_integer(step_name.text, text, (cli_range){1, INT64_MAX}, &span[2], error));
        else
            TRY(cli_read_integer(flag, text, axis->range, &span[part], error));
        if (part == 0)
            span[1] = span[0];
    }
    if (span[1] < span[0])
        return FAIL(error, BU_INVALID, "%s: the range %s is reversed; write %ld:%ld", flag, word,
                    (long)span[1], (long)span[0]);
    return BU_OK;
}

bu_status cli_integers(const cli_arguments *given, int flag, const cli_axis *axis, arena *memory,
                       cli_list *list, bu_error *error)
{
    cli_words items = {0};
    TRY(cli_split(given, flag, memory, &items, error));
    if (!items.count)
        return BU_OK;
    *list = (cli_list){0, ARENA_NEW(memory, int64_t, LONGEST_LIST)};
    if (!list->values)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < items.count; i++) {
        int64_t span[3] = {0};
        TRY(read_span(name_of(given, flag), items.words[i], axis, span, error));
        int64_t steps = (span[1] - span[0]) / span[2];
        if (steps >= LONGEST_LIST - list->count)
            return FAIL(error, BU_INVALID, "%s lists more than %d values", name_of(given, flag),
                        LONGEST_LIST);
        for (int64_t step = 0; step <= steps; step++) {
            int at = 0;
            list->values[list->count] = span[0] + step * span[2];
            while (list->values[at] != list->values[list->count])
                at++;
            list->count += at == list->count;
        }
    }
    return BU_OK;
}
