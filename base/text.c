#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/base.h"

/* Where the text's first `length` bytes end, without a last character that lacks some of its own.
 */
static size_t whole_characters(const char *text, size_t length)
{
    for (size_t back = 1; back <= 3 && back <= length; back++) {
        const unsigned char byte = (unsigned char)text[length - back];
        const size_t needed = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 1;
        if ((byte & 0xc0) != 0x80)
            return needed > back ? length - back : length;
    }
    return length;
}

int fitting_length(const char *text, size_t most)
{
    const size_t length = strnlen(text, most);
    return (int)(text[length] ? whole_characters(text, length) : length);
}

short_text excerpt(const char *text)
{
    enum { LONGEST = 80 };
    const int length = fitting_length(text, LONGEST);
    return format_short("%.*s%s", length, text, text[length] ? "..." : "");
}

void format_list(char *buffer, size_t size, const char *format, va_list arguments)
{
    if (vsnprintf(buffer, size, format, arguments) >= (int64_t)size && size > 0)
        buffer[whole_characters(buffer, size - 1)] = '\0';
}

void set_error(bu_error *error, bu_status status, const char *format, ...)
{
    if (!error)
        return;
    bu_error fresh = {.status = status}; /* the arguments may quote the old message */
    va_list arguments;
    va_start(arguments, format);
    format_list(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void format_into(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_list(buffer, size, format, arguments);
    va_end(arguments);
}

void append_to(char *buffer, size_t size, const char *format, ...)
{
    size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    format_list(buffer + used, size - used, format, arguments);
    va_end(arguments);
}

short_text format_short(const char *format, ...)
{
    short_text result;
    va_list arguments;
    va_start(arguments, format);
    format_list(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

short_text format_bytes(double bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT(units); unit++)
        bytes /= 1000;
    return format_short("%.3g %s", bytes, units[unit]);
}

short_text format_seconds(double seconds)
{
    if (isnan(seconds))
        return format_short("-");
    if (seconds >= 7200)
        return format_short("%.1f h", seconds / 3600);
    if (seconds >= 999.5)
        return format_short("%.0f min", seconds / 60);
    if (seconds >= 0.9995 || seconds == 0)
        return format_short("%.3g s", seconds);
    if (seconds >= 0.9995e-3)
        return format_short("%.3g ms", seconds * 1e3);
    return format_short("%.3g us", seconds * 1e6);
}

/* Levenshtein distance over the first characters, ignoring case. */
static int edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 48 };
    int row[LONGEST + 1], length = (int)strnlen(b, LONGEST);
    for (int j = 0; j <= LONGEST; j++)
        row[j] = j;
    for (int i = 0; i < LONGEST && a[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int change =
                diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = (int)min64(change, 1 + min64(row[j], row[j - 1]));
        }
    }
    return row[length];
}

const char *nearest_name(const char *name, const char *const *names, int count)
{
    const char *nearest = names[0];
    for (int i = 1; i < count; i++)
        if (edit_distance(name, names[i]) < edit_distance(name, nearest))
            nearest = names[i];
    return nearest;
}

int choose_name(const char *kind, const char *name, const char *const *names, int count,
                bu_error *error)
{
    char all[320] = "";
    for (int i = 0; i < count; i++) {
        if (strcmp(name, names[i]) == 0)
            return i;
        append_to(all, sizeof all, "%s%s", i ? ", " : "", names[i]);
    }
    set_error(error, BU_INVALID, "unknown %s '%s'; did you mean '%s'? Choose from: %s", kind,
              excerpt(name).text, count ? nearest_name(name, names, count) : "", all);
    return -1;
}

bool parse_integer(const char *text, int64_t *value)
{
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return end != text && *end == '\0' && errno == 0;
}

static const char *scan_digits(const char *c, uint64_t *integer)
{
    for (; (unsigned)(*c - '0') < 10; c++)
        *integer = 10 * *integer + (uint64_t)(*c - '0');
    return c;
}

/* An exact integer times or over an exact power of ten rounds correctly. In extended precision it
 * rounds twice, which is right unless the first result lies next to a tie. */
static inline bool scale_by_ten(uint64_t integer, int64_t power, double *value)
{
    static const double tens[] = {1,    1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (llabs(power) >= COUNT(tens))
        return false;
    const double ten = tens[llabs(power)];
    if (integer >> DBL_MANT_DIG == 0) {
        *value = (double)(int64_t)integer;
        if (power)
            *value = power < 0 ? *value / ten : *value * ten;
        return true;
    }
    const long double wide = power < 0 ? (long double)integer / ten : (long double)integer * ten;
    *value = (double)(wide * (1 + LDBL_EPSILON));
    return LDBL_MANT_DIG >= 64 && *value == (double)(wide * (1 - LDBL_EPSILON));
}

const char *scan_decimal(const char *text, double *value)
{
    enum { MOST_DIGITS = 19, MOST_OF_EXPONENT = 3 };
    const bool negative = *text == '-';
    const char *start = text + negative, *first = start;
    uint64_t integer = 0, exponent = 0;
    const char *point = scan_digits(start, &integer),
               *end = *point == '.' ? scan_digits(point + 1, &integer) : point;
    const bool has_point = end != point;
    int64_t power = has_point ? point + 1 - end : 0;
    if (end - start == has_point)
        return NULL;
    while (end - first > MOST_DIGITS && (*first == '0' || *first == '.'))
        first++;
    if (end - first - (has_point && first <= point) > MOST_DIGITS)
        return NULL;
    if (*end == 'e' || *end == 'E') {
        const char sign = end[1], *digits = end + 1 + (sign == '-' || sign == '+');
        end = scan_digits(digits, &exponent);
        if (end == digits || end - digits > MOST_OF_EXPONENT)
            return NULL;
        power += sign == '-' ? -(int64_t)exponent : (int64_t)exponent;
    }
    if (!scale_by_ten(integer, power, value))
        return NULL;
    *value *= (double)(1 - 2 * negative);
    return end;
}

bool parse_double(const char *text, double *value)
{
    const char *scanned = scan_decimal(text, value);
    if (scanned && !*scanned)
        return true;
    if (strpbrk(text, "xX"))
        return false; /* strtod would read hexadecimal */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    char *end;
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end != text && *end == '\0' && !isnan(*value);
}

bool has_word(const char *text, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = text; length && (at = strstr(at, word)); at++)
        if ((at == text || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}
