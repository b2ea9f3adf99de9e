/* What the programs share: flags, help, messages and exit codes. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <stdio.h>

#include "base/base.h"

typedef struct cli_flag {
    const char *name;  /* "--m" */
    const char *value; /* what to call its value; NULL for a switch */
    const char *help;
    char letter; /* of a short form, or 0 */
    bool joins;  /* its values add up to one, between spaces. A command has at most one such flag */
} cli_flag;

typedef struct cli_command {
    const char *name, *purpose, *usage, *about;
    const char *examples; /* one a line */
    const cli_flag *flags;
    int flag_count;
    uint64_t omitted;          /* bit i set: this command does not take flags[i] */
    unsigned options;          /* which of cli/options.h it takes too, such as FOR_SWEEP */
    bool sweeps;               /* whether those take lists */
    int operands;              /* exactly this many words that are not flags */
    bool takes_more_operands;  /* or at least that many */
    const char *operand_names; /* for the message when they are missing */
} cli_command;

/* A command's own flags are numbered from 0, and the table's options from CLI_MOST_FLAGS. */
enum { CLI_MOST_FLAGS = 64, CLI_FLAG_NUMBERS = 128, CLI_MOST_ARGUMENTS = 1024, CLI_OPERAND = -1 };

/* NULL if the command takes no flag of that number. */
const cli_flag *cli_flag_of(const cli_command *command, int flag);

typedef struct cli_arguments {
    const cli_command *command;
    int count;
    struct {
        int flag;
        const char *value;
    } items[CLI_MOST_ARGUMENTS];
    char joined[1024];
    bool answered; /* --help or --version has been printed, and nothing is left to do */
} cli_arguments;

/* Accepts "--flag value" and "--flag=value". `words` does not include the program's name. */
bu_status cli_parse(const cli_command *command, int count, char *const *words, cli_arguments *given,
                    bu_error *error);

/* Parses, runs, reports any failure, and returns the exit code. */
int cli_main(const cli_command *command, int argc, char **argv,
             bu_status (*run)(const cli_arguments *, bu_error *));

/* 2 for bad usage or input, a size past memory included; 1 for any other failure. */
int cli_exit_code(bu_status status);

/* A line on standard error, after the program's name. */
PRINTF_LIKE(1) void cli_say(const char *format, ...);
void cli_warn(const char *message);

/* The flag's last value ("" for a switch), and its i-th. NULL if there is none. */
const char *cli_value(const cli_arguments *given, int flag);
const char *cli_nth(const cli_arguments *given, int flag, int i);

typedef struct cli_range {
    int64_t least, most;
} cli_range;

typedef struct cli_list {
    int count;
    int64_t *values;
} cli_list;

bu_status cli_read_integer(const char *flag, const char *text, cli_range range, int64_t *value,
                           bu_error *error);

/* Each leaves its result alone if the flag is absent, and names the flag in its message. */
bu_status cli_integer(const cli_arguments *given, int flag, cli_range range, int64_t *value,
                      bu_error *error);
bu_status cli_positive(const cli_arguments *given, int flag, double *value, bu_error *error);
bu_status cli_choice(const cli_arguments *given, int flag, const char *const *names, int count,
                     int *choice, bu_error *error);

/* A flag's items, split at commas, without blanks or repeats. The flag itself may be repeated. */
typedef struct cli_words {
    int count;
    const char **words;
} cli_words;
bu_status cli_split(const cli_arguments *given, int flag, arena *memory, cli_words *items,
                    bu_error *error);

/* How a flag's list of integers is written: items N, FIRST:LAST or FIRST:LAST:STEP. */
typedef struct cli_axis {
    cli_range range;
    int64_t step; /* of FIRST:LAST */
    struct {
        const char *word;
        int64_t value;
    } named[2]; /* words that stand for numbers */
} cli_axis;
bool cli_named_number(const cli_axis *axis, const char *word, int64_t *value);
bu_status cli_integers(const cli_arguments *given, int flag, const cli_axis *axis, arena *memory,
                       cli_list *list, bu_error *error);

void cli_print_help(FILE *file, const cli_command *command);
void cli_print_manual(FILE *file, const cli_command *command); /* in roff */
void cli_print_flags(FILE *file, const cli_command *command);

/* From now on the first Ctrl-C or SIGTERM only sets cli_interrupted; a second one kills. */
void cli_catch_interrupts(void);
bool cli_interrupted(void);

#endif
