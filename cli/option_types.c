#include "cli/option_types.h"

#include <math.h>
#include <string.h>

static bu_status make_axis(option_axis *axis, int count, arena *memory, bu_error *error)
{
    *axis = (option_axis){count, ARENA_NEW(memory, option_value, count)};
    return axis->values ? BU_OK : OUT_OF_MEMORY(error);
}

static bu_status parse_each(const cli_arguments *given, const option *o, arena *memory,
                            option_axis *axis, bu_error *error)
{
    cli_words items = {0};
    TRY(cli_split(given, option_flag(o), memory, &items, error));
    TRY(make_axis(axis, items.count, memory, error));
    for (int i = 0; i < items.count; i++)
        TRY(o->type->parse(o, items.words[i], &axis->values[i], error));
    return BU_OK;
}

static bu_status parse_whole(const option *o, const char *text, option_value *value,
                             bu_error *error)
{
    return cli_named_number(&o->numbers, text, &value->whole)
               ? BU_OK
               : cli_read_integer(o->flag.name, text, o->numbers.range, &value->whole, error);
}

static const char *print_whole(const option *o, option_value value, arena *memory)
{
    for (int i = 0; i < COUNT(o->numbers.named) && o->numbers.named[i].word; i++)
        if (o->numbers.named[i].value == value.whole)
            return o->numbers.named[i].word;
    return arena_text(memory, format_short("%ld", (long)value.whole).text);
}

static bu_status parse_ranges(const cli_arguments *given, const option *o, arena *memory,
                              option_axis *axis, bu_error *error)
{
    cli_list list = {0};
    TRY(cli_integers(given, option_flag(o), &o->numbers, memory, &list, error));
    TRY(make_axis(axis, list.count, memory, error));
    for (int i = 0; i < list.count; i++)
        axis->values[i].whole = list.values[i];
    return BU_OK;
}

const option_type whole_option = {.size = sizeof(int64_t),
                                  .parse = parse_whole,
                                  .print = print_whole,
                                  .parse_list = parse_ranges};

static bu_status parse_choice(const option *o, const char *text, option_value *value,
                              bu_error *error)
{
    value->choice = choose_name(o->flag.name, text, o->choices, o->choice_count, error);
    return value->choice < 0 ? BU_INVALID : BU_OK;
}

static const char *print_choice(const option *o, option_value value, arena *memory)
{
    (void)memory;
    return o->choices[value.choice];
}

const option_type choice_option = {
    .size = sizeof(int), .parse = parse_choice, .print = print_choice, .parse_list = parse_each};

/* As in bu_options.gpu_share, 0 stands for "auto", and a negative number for none. */
static bu_status parse_fraction(const option *o, const char *text, option_value *value,
                                bu_error *error)
{
    double share = 0;
    const bool is_auto = strcmp(text, "auto") == 0;
    if (!is_auto && !(parse_double(text, &share) && share >= 0 && share <= 1))
        return FAIL(error, BU_INVALID, "%s must be from 0 to 1, or auto, not '%s'", o->flag.name,
                    excerpt(text).text);
    value->fraction = share == 0 && !is_auto ? -1 : share;
    return BU_OK;
}

static const char *print_fraction(const option *o, option_value value, arena *memory)
{
    (void)o;
    return value.fraction == 0
               ? "auto"
               : arena_text(memory, format_short("%g", fmax(value.fraction, 0)).text);
}

const option_type fraction_option = {.size = sizeof(double),
                                     .parse = parse_fraction,
                                     .print = print_fraction,
                                     .parse_list = parse_each};

static bu_status parse_text(const option *o, const char *text, option_value *value, bu_error *error)
{
    (void)o, (void)error;
    value->text = text;
    return BU_OK;
}

static const char *print_text(const option *o, option_value value, arena *memory)
{
    (void)o, (void)memory;
    return value.text;
}

const option_type text_option = {.size = sizeof(char *), .parse = parse_text, .print = print_text};

static bu_status parse_name(const option *o, const char *text, option_value *value, bu_error *error)
{
    const int choice = choose_name(o->flag.name, text, o->choices, o->choice_count, error);
    value->text = choice > 0 ? o->choices[choice] : NULL;
    return choice < 0 ? BU_INVALID : BU_OK;
}

static const char *print_name(const option *o, option_value value, arena *memory)
{
    (void)memory;
    return value.text ? value.text : o->choices[0];
}

const option_type name_option = {
    .size = sizeof(char *), .parse = parse_name, .print = print_name, .parse_list = parse_each};
