/* The options of a solve, as one table. A row gives its option a flag and its help in each program,
 * an axis in a sweep, a place in the variant column and so in --resume, and a way to MPI ranks and
 * to child processes. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/cli.h"
#include "lp/run.h"

/* The commands that take an option. `paper` hands its own on to each of its sweeps. */
enum {
    FOR_SWEEP = 1,
    FOR_PROFILE = 2,
    FOR_CHECK = 4,
    FOR_PAPER = 8,
    FOR_SOLVE = 16,
    FOR_GLPSOL = 32
};

/* What a method, a scheme and a device must have for an option to change anything. */
enum {
    HAS_PRICING = 1,
    HAS_BLOCKS = 2,
    HAS_DELAY = 4,
    HAS_CPU_AND_GPU = 8,
    HAS_OUR_BASIS = 16,
    HAS_SEARCH = 32,
    HAS_TRACE = 64
};

typedef union option_value {
    int64_t whole;
    int choice;
    double fraction;
    const char *text;
} option_value;

typedef struct option {
    cli_flag flag;
    const struct option_type *type;
    size_t offset;         /* in lp_options */
    option_value usual;    /* when the flag is absent */
    cli_axis numbers;      /* of a whole number */
    const char *heeded_by; /* for the warning when nothing has what it needs */
    const char *const *choices;
    int choice_count;
    unsigned commands, needs;
    enum { IN_VARIANT, IN_VARIANT_IF_SWEPT, NOT_IN_VARIANT } shown;
} option;

enum { MOST_OPTIONS = 32 };

/* In the order of a sweep's loops, the outermost first. NULL past the last. */
const option *option_at(int i);
const option *option_named(const char *flag);
/* The text that the flag of this name was given, or NULL. */
const char *option_given(const cli_arguments *given, const char *flag);
/* Its number for cli_value and the like. */
int option_flag(const option *o);

void option_set(const option *o, lp_options *options, option_value value);
bool option_is_usual(const option *o, const lp_options *options);
/* The value as a flag takes it. */
const char *option_text(const option *o, const lp_options *options, arena *memory);

/* Each option's one value, or its usual one. Leaves out the list `except`, which ends in NULL or is
 * NULL. */
bu_status options_read(const cli_arguments *given, const option *const *except, lp_options *options,
                       bu_error *error);

typedef struct option_axis {
    int count;
    option_value *values;
} option_axis;

/* An option's list of values, or its usual one. */
bu_status option_read_axis(const cli_arguments *given, const option *o, arena *memory,
                           option_axis *axis, bu_error *error);

/* A flag that changes nothing is a mistake that would otherwise pass for a result. */
void options_warn_unheeded(const cli_arguments *given, unsigned has);

/* Writes "--flag=value" for each option of these commands that is not as usual, and returns how
 * many. options_parse takes them back. */
int options_as_words(const lp_options *options, unsigned commands, arena *memory,
                     char *words[MOST_OPTIONS]);
bu_status options_parse(int count, char *const *words, lp_options *options, bu_error *error);

#endif
