/* Writes a problem's file, in the format that its name asks for. */
#include <errno.h>
#include <locale.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/files.h"
#include "lp/files.h"
#include "lp/reading.h"
#include "lp/writing.h"

/* Integers, which are all that the generator makes, skip the slow conversion. */
short_text number_text(double value)
{
    if (isinf(value))
        return format_short("%s1e30", value < 0 ? "-" : "");
    if (fabs(value) < 1e15 && value == trunc(value))
        return format_short("%ld", (long)value);
    const short_text brief = format_short("%.15g", value);
    double back;
    return parse_double(brief.text, &back) && back == value ? brief : format_short("%.17g", value);
}

static double largest_finite(const double *values, int64_t count, double largest)
{
    for (int64_t k = 0; k < count; k++)
        if (isfinite(values[k]) && fabs(values[k]) > fabs(largest))
            largest = values[k];
    return largest;
}

static bu_status check_sizes(const lp_problem *p, bu_error *error)
{
    double largest = largest_finite(p->value, p->start ? p->start[p->n] : 0, p->offset);
    for (int64_t i = 0; p->dense && i < p->m; i++)
        largest = largest_finite(p->dense + i * p->ld, p->n, largest);
    largest = largest_finite(p->cost, p->n, largest);
    largest = largest_finite(p->lower, p->n, largest_finite(p->upper, p->n, largest));
    largest = largest_finite(p->row_lower, p->m, largest_finite(p->row_upper, p->m, largest));
    if (fabs(largest) >= FILE_INFINITY)
        return FAIL(error, BU_INVALID,
                    "the model has the number %g, but in a file any from 1e30 on is infinite. "
                    "Make it infinite, or scale the model",
                    largest);
    return BU_OK;
}

/* A library's caller may have chosen a locale with a decimal comma. */
static bu_status write_text(FILE *file, const file_format *format, const lp_problem *p,
                            bu_error *error)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return OUT_OF_MEMORY(error);
    const locale_t callers = uselocale(plain);
    lp_problem fitted;
    file_notes notes = {0};
    bu_status status = lp_fit_format(p, format, &fitted, &notes, error);
    if (status == BU_OK)
        status = file_notes_write(file, format->comment_mark, &notes, error);
    if (status == BU_OK)
        status = format->write(file, &fitted, error);
    file_notes_free(&notes);
    lp_destroy(&fitted);
    uselocale(callers);
    freelocale(plain);
    return status;
}

static ssize_t pack(void *packed, const char *bytes, size_t size)
{
    return (ssize_t)gzfwrite(bytes, 1, size, packed);
}

static bu_status write_gzipped(const output *out, const file_format *format, const lp_problem *p,
                               bu_error *error)
{
    const int descriptor = dup(fileno(out->file));
    gzFile packed = descriptor < 0 ? NULL : gzdopen(descriptor, "wb");
    FILE *file = packed ? fopencookie(packed, "w", (cookie_io_functions_t){.write = pack}) : NULL;
    bu_status status = file ? write_text(file, format, p, error) : BU_OK;
    bool is_whole = file && !ferror(file);
    if (file)
        is_whole &= fclose(file) == 0;
    if (packed)
        is_whole &= gzclose(packed) == Z_OK;
    else if (descriptor >= 0)
        close(descriptor);
    if (status == BU_OK && !is_whole)
        status = FAIL(error, BU_FAILED, "cannot write %s: %s", out->path.text, strerror(errno));
    return status;
}

bu_status lp_write(const char *path, const lp_problem *p, bu_error *error)
{
    const file_format *format = has_extension(path, ".lp") ? &cplex_format : &mps_format;
    output out;
    TRY(check_sizes(p, error));
    TRY(output_open(&out, path, error));
    bu_status status = has_extension(path, ".gz") ? write_gzipped(&out, format, p, error)
                                                  : write_text(out.file, format, p, error);
    if (status == BU_OK)
        status = output_commit(&out, error);
    output_abandon(&out);
    return status;
}
