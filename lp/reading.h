/* What the readers of the MPS and LP formats share: the file's lines, messages that say where the
 * trouble is, and the rules for infinite numbers and integers. */
#ifndef LP_READING_H
#define LP_READING_H

#include <math.h>

#include "base/lines.h"
#include "lp/file_notes.h"
#include "lp/mps.h"

/* By the custom of both formats, a bound of this size is no bound. */
#define FILE_INFINITY 1e30

static inline double as_bound(double value)
{
    return fabs(value) >= FILE_INFINITY ? copysign(INFINITY, value) : value;
}

enum { MOST_NAMED = 5 }; /* in warnings, of the columns that first appear among the bounds */

typedef struct reading {
    const char *path;
    line_reader *file;
    text_line ahead; /* if it has a text, the next line, which has been looked at */
    int64_t line;    /* for messages; 0 if they are about the whole file */
    mps_options options;
    file_notes notes;
    bu_error error;
} reading;

/* The text is NULL at the end of the file. */
static inline bu_status reading_next(reading *in, text_line *line)
{
    *line = in->ahead;
    in->ahead.text = NULL;
    if (!line->text)
        TRY(lines_next(in->file, line, &in->error));
    if (line->text)
        in->line = line->number;
    return BU_OK;
}

/* How many bytes of white space start here. Editors and web pages bring no-break spaces, and DOS
 * ends a file with a control-Z. */
static inline int blank_at(const char *c)
{
    unsigned char byte = (unsigned char)*c;
    if (byte == 0xc2)
        return (unsigned char)c[1] == 0xa0 ? 2 : 0;
    return byte && byte <= ' ';
}

static inline const char *past_blanks(const char *c)
{
    for (int width; (width = blank_at(c));)
        c += width;
    return c;
}

/* An error or a warning about the current line. */
PRINTF_LIKE(2) bu_status reading_fail(reading *in, const char *format, ...);
PRINTF_LIKE(2) void reading_warn(const reading *in, const char *format, ...);

bu_status reading_lacks_memory(reading *in, int64_t entries);
bu_status reading_refuse_number(reading *in, const char *word);
void reading_warn_of_integers(const reading *in);

static inline bu_status reading_check_coefficient(reading *in, double value)
{
    return fabs(value) < FILE_INFINITY
               ? BU_OK
               : reading_fail(in, "a coefficient must be finite, and below 1e30");
}

/* The two readers. They leave A sparse. */
bu_status mps_parse(reading *in, lp_problem *problem);
bu_status cplex_parse(reading *in, lp_problem *problem);

#endif
