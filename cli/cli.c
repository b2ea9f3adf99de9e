#include "cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>

#include "base/files.h"
#include "cli/options.h"

const cli_flag *cli_flag_of(const cli_command *command, int flag)
{
    if (flag < CLI_MOST_FLAGS)
        return flag >= 0 && flag < command->flag_count && !(command->omitted >> flag & 1)
                   ? &command->flags[flag]
                   : NULL;
    const option *o = option_at(flag - CLI_MOST_FLAGS);
    return o && (o->commands & command->options) ? &o->flag : NULL;
}

static bu_status find_flag(const cli_command *command, const char *word, int *found,
                           bu_error *error)
{
    short_text name = format_short("%.*s", (int)strcspn(word, "="), word);
    const char *names[1 + CLI_FLAG_NUMBERS] = {"--help"};
    int count = 1;
    for (*found = 0; *found < CLI_FLAG_NUMBERS; ++*found) {
        const cli_flag *flag = cli_flag_of(command, *found);
        if (!flag)
            continue;
        if (strcmp(name.text, flag->name) == 0 || (word[1] == flag->letter && !word[2]))
            return BU_OK;
        names[count++] = flag->name;
    }
    return FAIL(error, BU_INVALID, "unknown flag '%s'; did you mean '%s'? See %s --help", name.text,
                nearest_name(name.text, names, count), command->name);
}

static bool answer(const cli_command *command, const char *word)
{
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        cli_print_help(stdout, command);
    else if (strcmp(word, "--help-roff") == 0)
        cli_print_manual(stdout, command);
    else if (strcmp(word, "--version") == 0)
        printf("%s %s\n", command->name, BU_VERSION);
    else
        return false;
    return true;
}

/* The flag's one item gets the text of all its values. */
static bu_status join(cli_arguments *given, int flag, const char *value, bu_error *error)
{
    int at = 0;
    while (given->items[at].flag != flag)
        at++;
    const char *so_far = given->items[at].value;
    if (strlen(so_far) + strlen(value) + 2 > sizeof given->joined)
        return FAIL(error, BU_INVALID, "the values of %s are too long",
                    cli_flag_of(given->command, flag)->name);
    if (so_far != given->joined)
        format_into(given->joined, sizeof given->joined, "%s", so_far);
    append_to(given->joined, sizeof given->joined, " %s", value);
    given->items[at].value = given->joined;
    return BU_OK;
}

bu_status cli_parse(const cli_command *command, int count, char *const *words, cli_arguments *given,
                    bu_error *error)
{
    *given = (cli_arguments){.command = command};
    int operands = 0;
    bool flags_ended = false;
    for (int i = 0; i < count; i++) {
        const char *word = words[i], *value = word;
        int flag = CLI_OPERAND;
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = true;
            continue;
        }
        if (!flags_ended && word[0] == '-' && word[1]) {
            given->answered = answer(command, word);
            if (given->answered)
                return BU_OK;
            TRY(find_flag(command, word, &flag, error));
            const cli_flag *known = cli_flag_of(command, flag);
            const char *equals = strchr(word, '=');
            if (equals && !known->value)
                return FAIL(error, BU_INVALID, "%s takes no value", known->name);
            if (!equals && known->value && (i + 1 == count || strncmp(words[i + 1], "--", 2) == 0))
                return FAIL(error, BU_INVALID, "%s needs a value: %s %s", known->name, known->name,
                            known->value);
            value = equals ? equals + 1 : known->value ? words[++i] : "";
            if (known->joins && cli_value(given, flag)) {
                TRY(join(given, flag, value, error));
                continue;
            }
        } else if (++operands > command->operands && !command->takes_more_operands) {
            return FAIL(error, BU_INVALID, "unexpected argument '%s'; see %s --help",
                        excerpt(word).text, command->name);
        }
        if (given->count == CLI_MOST_ARGUMENTS)
            return FAIL(error, BU_INVALID, "more than %d arguments", CLI_MOST_ARGUMENTS);
        given->items[given->count].flag = flag;
        given->items[given->count++].value = value;
    }
    if (operands < command->operands)
        return FAIL(error, BU_INVALID, "%s must be given; see %s --help", command->operand_names,
                    command->name);
    return BU_OK;
}

const char *cli_nth(const cli_arguments *given, int flag, int i)
{
    for (int at = 0; at < given->count; at++)
        if (given->items[at].flag == flag && i-- == 0)
            return given->items[at].value;
    return NULL;
}

const char *cli_value(const cli_arguments *given, int flag)
{
    for (int at = given->count - 1; at >= 0; at--)
        if (given->items[at].flag == flag)
            return given->items[at].value;
    return NULL;
}

int cli_exit_code(bu_status status)
{
    if (status == BU_OK)
        return 0;
    return status == BU_INVALID || status == BU_NO_MEMORY || status == BU_UNSUPPORTED ? 2 : 1;
}

void cli_say(const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *c = text; *c; c++) /* a file's bytes must not steer the terminal */
        if ((unsigned char)*c < ' ')
            *c = '?';
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, text);
}

void cli_warn(const char *message)
{
    cli_say("warning: %s", message);
}

int cli_main(const cli_command *command, int argc, char **argv,
             bu_status (*run)(const cli_arguments *, bu_error *))
{
    signal(SIGXFSZ, SIG_IGN); /* a quota then fails the write, which is reported */
    cli_arguments given;
    bu_error error = {0};
    bu_status status = cli_parse(command, argc - 1, argv + 1, &given, &error);
    if (status == BU_OK && !given.answered)
        status = run(&given, &error);
    if (status == BU_OK)
        status = check_written(stdout, "standard output", &error);
    fflush(stdout);
    if (status != BU_OK && *error.message)
        cli_say("%s", error.message);
    return cli_exit_code(status);
}

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number)
{
    interrupted = number;
}

void cli_catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = note_interrupt,
                               .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool cli_interrupted(void)
{
    return interrupted != 0;
}
