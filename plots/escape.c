#include "plots/escape.h"

#include <string.h>

/* The length of the well-formed UTF-8 character at `c`, or 0. */
static int character_length(const unsigned char *c)
{
    int length = *c < 0x80 ? 1 : *c < 0xc2 ? 0 : *c < 0xe0 ? 2 : *c < 0xf0 ? 3 : *c < 0xf5 ? 4 : 0;
    for (int i = 1; i < length; i++)
        if ((c[i] & 0xc0) != 0x80)
            return 0;
    if ((*c == 0xe0 && c[1] < 0xa0) || (*c == 0xed && c[1] > 0x9f) || (*c == 0xf0 && c[1] < 0x90) ||
        (*c == 0xf4 && c[1] > 0x8f))
        return 0;
    return length;
}

static void put_latex(FILE *file, char c)
{
    static const char special[] = "\\~^<>|`\"[]";
    static const char *const spelled[] = {"\\textbackslash{}",
                                          "\\textasciitilde{}",
                                          "\\textasciicircum{}",
                                          "\\textless{}",
                                          "\\textgreater{}",
                                          "\\textbar{}",
                                          "\\textasciigrave{}",
                                          "\\texttt{\"}",
                                          "{[}",
                                          "{]}"};
    const char *found = strchr(special, c);
    if (found)
        fputs(spelled[found - special], file);
    else
        fprintf(file, strchr("#$%&_{}", c) ? "\\%c" : "%c", c);
}

static void put_ascii(FILE *file, language into, char c)
{
    if (into == AS_LATEX)
        put_latex(file, c);
    else if (into == AS_HTML && strchr("&<>\"'", c))
        fprintf(file, "&#%d;", c);
    else if (into == AS_MARKDOWN && strchr("\\`*_[]<>|&~$", c))
        fprintf(file, "\\%c", c);
    else if (into >= AS_GNUPLOT && strchr("\\\"`$@", c))
        fprintf(file, "\\%03o", (unsigned)c);
    else if (into == AS_GNUPLOT_FORMAT && c == '%')
        fputs("%%", file);
    else
        fputc(c, file);
}

void put_escaped(FILE *file, language into, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        int length = character_length(c);
        if (*c < ' ' || *c == 0x7f || (length == 0 && *c < 0xa0))
            fputc(' ', file);
        else if (length == 0)
            fprintf(file, "%c%c", 0xc0 | *c >> 6, 0x80 | (*c & 0x3f));
        else if (length == 1)
            put_ascii(file, into, (char)*c);
        else
            fwrite(c, 1, (size_t)length, file);
        c += length ? length : 1;
    }
}

int text_width(const char *text)
{
    int width = 0;
    for (const unsigned char *c = (const unsigned char *)text; *c; width++)
        c += character_length(c) ? character_length(c) : 1;
    return width;
}
