/* Between the table's options, a command line and lp_options. */
#include <string.h>

#include "base/files.h"
#include "cli/option_types.h"

void option_set(const option *o, lp_options *options, option_value value)
{
    memcpy((char *)options + o->offset, &value, o->type->size);
}

bool option_is_usual(const option *o, const lp_options *options)
{
    return memcmp((const char *)options + o->offset, &o->usual, o->type->size) == 0;
}

const char *option_text(const option *o, const lp_options *options, arena *memory)
{
    option_value value = {0};
    memcpy(&value, (const char *)options + o->offset, o->type->size);
    const char *text = o->type->print(o, value, memory);
    return text ? text : "";
}

static bu_status read_one(const cli_arguments *given, const option *o, option_value *value,
                          bu_error *error)
{
    const char *text = cli_value(given, option_flag(o));
    *value = o->usual;
    return text ? o->type->parse(o, text, value, error) : BU_OK;
}

static bool is_among(const option *o, const option *const *list)
{
    while (list && *list && *list != o)
        list++;
    return list && *list;
}

bu_status options_read(const cli_arguments *given, const option *const *except, lp_options *options,
                       bu_error *error)
{
    const option *o;
    options->basis.size = sizeof options->basis;
    for (int i = 0; (o = option_at(i)); i++) {
        option_value value = o->usual;
        if (!is_among(o, except))
            TRY(read_one(given, o, &value, error));
        option_set(o, options, value);
    }
    return BU_OK;
}

bu_status option_read_axis(const cli_arguments *given, const option *o, arena *memory,
                           option_axis *axis, bu_error *error)
{
    if (o->type->parse_list && cli_value(given, option_flag(o)))
        return o->type->parse_list(given, o, memory, axis, error);
    *axis = (option_axis){1, ARENA_NEW(memory, option_value, 1)};
    return axis->values ? read_one(given, o, axis->values, error) : OUT_OF_MEMORY(error);
}

void options_warn_unheeded(const cli_arguments *given, unsigned has)
{
    const option *o;
    for (int i = 0; (o = option_at(i)); i++)
        if (o->heeded_by && (o->needs & ~has) && cli_value(given, option_flag(o)))
            cli_say("warning: %s changes nothing here; it is for %s", o->flag.name, o->heeded_by);
}

int options_as_words(const lp_options *options, unsigned commands, arena *memory,
                     char *words[MOST_OPTIONS])
{
    const option *o;
    int count = 0;
    for (int i = 0; (o = option_at(i)); i++)
        if ((o->commands & commands) && !option_is_usual(o, options))
            words[count++] = arena_text(
                memory, format_path("%s=%s", o->flag.name, option_text(o, options, memory)).text);
    return memory->failed ? 0 : count;
}

bu_status options_parse(int count, char *const *words, lp_options *options, bu_error *error)
{
    static const cli_command any = {.name = "bu", .options = ~0U};
    cli_arguments given;
    TRY(cli_parse(&any, count, words, &given, error));
    return options_read(&given, NULL, options, error);
}
