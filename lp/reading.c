#include "lp/reading.h"

#include <stdarg.h>
#include <string.h>

__attribute__((format(printf, 2, 0))) static bu_error locate(const reading *in, const char *format,
                                                             va_list arguments)
{
    bu_error located;
    char cause[sizeof located.message];
    format_list(cause, sizeof cause, format, arguments);
    if (in->line)
        set_error(&located, BU_INVALID, "%s: line %ld: %s", in->path, (long)in->line, cause);
    else
        set_error(&located, BU_INVALID, "%s: %s", in->path, cause);
    return located;
}

bu_status reading_fail(reading *in, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    in->error = locate(in, format, arguments);
    va_end(arguments);
    return BU_INVALID;
}

void reading_warn(const reading *in, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (in->options.warn)
        in->options.warn(locate(in, format, arguments).message);
    va_end(arguments);
}

bu_status reading_lacks_memory(reading *in, int64_t entries)
{
    reading_fail(in, "out of memory after %ld non-zeros", (long)entries);
    return in->error.status = BU_NO_MEMORY;
}

bu_status reading_refuse_number(reading *in, const char *word)
{
    if (strchr(word, ','))
        return reading_fail(in,
                            "'%s' has a comma; write numbers with a decimal point, and no grouping",
                            excerpt(word).text);
    return reading_fail(in, "'%s' is not a number", excerpt(word).text);
}

void reading_warn_of_integers(const reading *in)
{
    reading_warn(in, "has integer variables; solving the LP relaxation, in which those without "
                     "bounds range from 0 to infinity");
}
