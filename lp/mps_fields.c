#include "lp/mps_fields.h"

#include <string.h>

#include "lp/reading.h"

void mps_split_free(const text_line *line, mps_words *words)
{
    const char *from = line->text;
    char *to = words->text;
    for (words->count = 0; words->count < MOST_WORDS;) {
        from = past_blanks(from);
        if (!*from)
            return;
        words->word[words->count++] = to;
        while (*from && !blank_at(from))
            *to++ = *from++;
        *to++ = '\0';
    }
}

bool mps_split_fixed(const text_line *line, mps_words *words)
{
    /* From the first column of each field to the one after it. Cards are numbered from 72 on. */
    static const int64_t edges[][2] = {{1, 3},   {4, 12},  {14, 22}, {24, 36},
                                       {39, 47}, {49, 61}, {72, 72}};
    const char *text = line->text;
    char *to = words->text;
    words->count = 0;
    if (line->length > 80 && text[80 + strspn(text + 80, " ")])
        return false;
    if (strchr(text, '\t'))
        return false;
    for (int64_t field = 0, at = 0; field < COUNT(edges); field++) {
        for (; at < min64(edges[field][0], line->length); at++)
            if (text[at] != ' ')
                return false;
        int64_t first = at, end = at = min64(edges[field][1], line->length);
        while (first < end && text[first] == ' ')
            first++;
        while (first < end && text[end - 1] == ' ')
            end--;
        if (first == end)
            continue;
        words->word[words->count++] = memcpy(to, text + first, (size_t)(end - first));
        to += end - first;
        *to++ = '\0';
    }
    return true;
}

bool mps_number(const char *word, double *value)
{
    if (parse_double(word, value))
        return true;
    const char *fortran = strpbrk(word, "dD");
    if (!fortran)
        return false;
    short_text copy = format_short("%.*se%s", (int)(fortran - word), word, fortran + 1);
    return strlen(word) < sizeof copy.text && parse_double(copy.text, value);
}
