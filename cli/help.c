/* --help and the manual page, both from the command's table. */
#include <string.h>

#include "cli/option_types.h"

enum { WIDTH = 80, HELP_COLUMN = 24 };

/* Wraps at spaces, starting in column `at`. A line break in the text is kept. */
static void put_wrapped(FILE *file, const char *text, int at, int indent)
{
    while (*text) {
        int length = (int)strcspn(text, " \n");
        if (at > indent && at + 1 + length > WIDTH)
            at = fprintf(file, "\n%*s", indent, "") - 1;
        at += fprintf(file, "%s%.*s", at > indent ? " " : "", length, text);
        text += length;
        if (*text == '\n')
            at = fprintf(file, "\n%*s", indent, "") - 1;
        text += *text != '\0';
    }
    fputc('\n', file);
}

static short_text flag_heading(const cli_command *command, int number)
{
    const cli_flag *flag = cli_flag_of(command, number);
    const bool takes_list = command->sweeps && number >= CLI_MOST_FLAGS &&
                            option_at(number - CLI_MOST_FLAGS)->type->parse_list;
    return format_short("%s%s%s%s%s", flag->letter ? format_short("-%c, ", flag->letter).text : "",
                        flag->name, flag->value ? " " : "", flag->value ? flag->value : "",
                        takes_list ? ",..." : "");
}

void cli_print_flags(FILE *file, const cli_command *command)
{
    for (int i = 0; i < CLI_FLAG_NUMBERS; i++) {
        if (!cli_flag_of(command, i))
            continue;
        fprintf(file, "  %-*s ", HELP_COLUMN - 3, flag_heading(command, i).text);
        put_wrapped(file, cli_flag_of(command, i)->help, HELP_COLUMN, HELP_COLUMN);
    }
}

void cli_print_help(FILE *file, const cli_command *command)
{
    fprintf(file, "%s: %s\n\nUsage: %s %s\n\n", command->name, command->purpose, command->name,
            command->usage);
    put_wrapped(file, command->about, 0, 0);
    fputs("\nFlags:\n", file);
    cli_print_flags(file, command);
    fputs("  --help, --version\n\nExamples:\n  ", file);
    for (const char *c = command->examples; *c; c++)
        fprintf(file, *c == '\n' ? "%c  " : "%c", *c);
    fputc('\n', file);
}

static void put_roff(FILE *file, const char *before, const char *text)
{
    fprintf(file, "%s\\&", before);
    for (const char *c = text; *c; c++) {
        if (*c == '-')
            fputs("\\-", file);
        else if (*c == '\\')
            fputs("\\e", file);
        else if (*c == '\n')
            fputs("\n.br\n\\&", file);
        else
            fputc(*c, file);
    }
    fputc('\n', file);
}

void cli_print_manual(FILE *file, const cli_command *command)
{
    short_text page = format_short("%s", command->name);
    for (char *space; (space = strchr(page.text, ' '));)
        *space = '-';
    fprintf(file, ".TH %s 1 \"\" \"bu %s\"\n.SH NAME\n%s \\- %s\n", page.text, BU_VERSION,
            page.text, command->purpose);
    put_roff(file, ".SH SYNOPSIS\n.B ", command->name);
    put_roff(file, "", command->usage);
    put_roff(file, ".SH DESCRIPTION\n", command->about);
    fputs(".SH OPTIONS\n", file);
    for (int i = 0; i < CLI_FLAG_NUMBERS; i++) {
        if (!cli_flag_of(command, i))
            continue;
        put_roff(file, ".TP\n.B ", flag_heading(command, i).text);
        put_roff(file, "", cli_flag_of(command, i)->help);
    }
    put_roff(file, ".SH EXAMPLES\n.nf\n", command->examples);
    fputs(".fi\n.SH EXIT STATUS\n0 for a finished job, 2 for bad usage or input, 1 for any other "
          "failure.\n",
          file);
}
