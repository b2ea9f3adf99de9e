#include "lp/naming.h"

const char **lp_list_names(const name_set *names, int64_t length, arena *memory)
{
    const char **list = ARENA_NEW(memory, const char *, length);
    for (int64_t k = 0; list && k < min64(length, names->count); k++)
        list[k] = names_at(names, k);
    return list;
}

short_text lp_unused_name(const char *stem, int64_t number, const name_set *a, const name_set *b)
{
    enum { LONGEST_STEM = 64 };
    const int length = fitting_length(stem, LONGEST_STEM);
    short_text name = format_short("%.*s", length, stem);
    while (names_find(a, name.text) >= 0 || names_find(b, name.text) >= 0)
        name = format_short("%.*s_%ld", length, stem, (long)number++);
    return name;
}

static bu_status collect(name_set *given, bool of_rows, int64_t count, const char *const *wanted,
                         bu_error *error)
{
    for (int64_t k = 0; k < count; k++) {
        const int64_t next = given->count, found = wanted[k] ? names_add(given, wanted[k]) : next;
        if (found < 0)
            return OUT_OF_MEMORY(error);
        if (found != next)
            return FAIL(error, BU_INVALID, "two %s would have the name '%s'",
                        of_rows ? "rows" : "columns", excerpt(wanted[k]).text);
    }
    return BU_OK;
}

bu_status lp_rename(lp_problem *p, bool of_rows, int64_t count, const char *const *wanted,
                    bu_error *error)
{
    name_set given = {0}, all = {0};
    bu_status status = collect(&given, of_rows, count, wanted, error);
    for (int64_t k = 0; status == BU_OK && k < count; k++) {
        short_text made = {{0}};
        if (!wanted[k])
            made = lp_unused_name(format_short("%c%ld", of_rows ? 'R' : 'C', (long)k + 1).text, 1,
                                  &given, &all);
        if (names_add(&all, wanted[k] ? wanted[k] : made.text) < 0)
            status = OUT_OF_MEMORY(error);
    }
    names_free(&given);
    names_free(status == BU_OK ? lp_names(p, of_rows) : &all);
    if (status == BU_OK)
        *lp_names(p, of_rows) = all;
    return status;
}
