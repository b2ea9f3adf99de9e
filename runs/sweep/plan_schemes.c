/* The schemes of a sweep, from --scheme. */
#include <string.h>

#include "base/files.h"
#include "results/notes.h"
#include "runs/sweep/plan.h"

enum { PAPER, INVERSES, FACTORS, ALL, GROUPS };
static const char *const groups[GROUPS] = {"paper", "inverses", "factors", "all"};

typedef struct chooser {
    const bu_registry *registry;
    scheme_list *list;
    notes begun; /* the settings of the sweep that is being resumed, if any */
} chooser;

static void add_scheme(scheme_list *list, const bu_scheme *scheme, bool is_named)
{
    int at = 0;
    while (at < list->count && list->schemes[at] != scheme)
        at++;
    list->is_named[at] = is_named || (at < list->count && list->is_named[at]);
    if (at == list->count)
        list->schemes[list->count++] = scheme;
}

/* A sweep that an earlier release began goes on without the schemes that have joined a
 * group.
 */
static bool has_joined_since(const chooser *c, const bu_scheme *scheme)
{
    for (const note *line = c->begun.items; line < c->begun.items + c->begun.count; line++)
        if (strcmp(line->key, "setting") == 0 &&
            strstr(line->value, format_short(" %s on ", scheme->name).text))
            return false;
    return c->begun.count && (scheme->factors || (scheme->flags & BU_IS_RECENT));
}

static bool is_in(const chooser *c, const bu_scheme *scheme, int group)
{
    const bool is_member = group == PAPER
                               ? scheme->flags & BU_IN_PAPER
                               : group == ALL || (group == FACTORS) == (scheme->factors != NULL);
    return is_member && !has_joined_since(c, scheme);
}

static bu_status add_schemes(const chooser *c, const char *word, bu_error *error)
{
    const bu_scheme *schemes[COUNT(c->list->schemes)];
    const char *names[COUNT(schemes) + GROUPS];
    int registered = 0, count;
    while ((schemes[registered] = bu_registry_at(c->registry, registered)))
        registered++;
    for (count = registered; (schemes[count] = stock_at(count - registered));)
        count++;
    for (int i = 0; i < count + GROUPS; i++)
        names[i] = i < count ? schemes[i]->name : groups[i - count];
    const int chosen = choose_name("scheme", word, names, count + GROUPS, error);
    for (int i = 0; i < count; i++)
        if (chosen == i ||
            (chosen >= count && i < registered && is_in(c, schemes[i], chosen - count)))
            add_scheme(c->list, schemes[i], chosen == i);
    return chosen < 0 ? BU_INVALID : BU_OK;
}

bu_status plan_schemes(const cli_arguments *given, const bu_registry *registry,
                       const char *fallback, scheme_list *list, bu_error *error)
{
    chooser c = {.registry = registry, .list = list};
    arena memory = {0};
    cli_words words = {1, &fallback};
    list->count = 0;
    if (cli_value(given, FLAG_RESUME) && cli_value(given, FLAG_OUT))
        notes_read(&c.begun, format_path("%s/sweep.txt", cli_value(given, FLAG_OUT)).text, NULL);
    bu_status status = cli_split(given, FLAG_SCHEME, &memory, &words, error);
    for (int i = 0; status == BU_OK && i < words.count; i++)
        status = add_schemes(&c, words.words[i], error);
    arena_free(&memory);
    notes_free(&c.begun);
    return status;
}
