/* Opens a problem's file, and hands it to the reader of its format. */
#include <fnmatch.h>
#include <string.h>
#include <strings.h>

#include "lp/cplex_tokens.h"
#include "lp/files.h"

static const double MOST_BYTES = 64e9;

typedef bu_status parser(reading *in, lp_problem *problem);

bool has_extension(const char *path, const char *extension)
{
    return fnmatch(format_short("*%s", extension).text, path, FNM_CASEFOLD) == 0 ||
           fnmatch(format_short("*%s.gz", extension).text, path, FNM_CASEFOLD) == 0;
}

static bool starts_as_mps(const char *text)
{
    static const char *const starts[] = {"*", "NAME", "ROWS", "OBJSENSE", "OBJNAME"};
    for (int i = 0; i < COUNT(starts); i++)
        if (strncasecmp(text, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

/* A file that starts as neither format gets the message of the one that its name suggests. */
static bu_status parse_either(reading *in, lp_problem *problem)
{
    text_line line;
    do
        TRY(reading_next(in, &line));
    while (line.text && !*past_blanks(line.text));
    in->ahead = line;
    const char *text = line.text ? past_blanks(line.text) : "";
    const bool is_lp = *text == '\\' || cplex_keyword_at(text, NULL) != CPLEX_NO_SECTION ||
                       (has_extension(in->path, ".lp") && !starts_as_mps(text));
    return (is_lp ? cplex_parse : mps_parse)(in, problem);
}

static bu_status read_opened(reading *in, parser *parse, lp_problem *p)
{
    TRY(parse(in, p));
    bool has_names;
    TRY(file_notes_apply(&in->notes, p, &has_names, &in->error));
    if (!has_names)
        reading_warn(in, "its bu-row and bu-column comments would give a name twice, so the names "
                         "stay as they are written");
    return p->start[p->n] && lp_is_better_dense(p) ? lp_make_dense(p, &in->error) : BU_OK;
}

static bu_status read_by(parser *parse, const char *path, const mps_options *options,
                         lp_problem *problem, bu_error *error)
{
    *problem = (lp_problem){0};
    reading in = {.path = strcmp(path, "-") ? path : "standard input",
                  .options = options ? *options : (mps_options){0}};
    if (!in.options.most_names)
        in.options.most_names = LP_LARGEST_DIMENSION;
    const double most_bytes = in.options.most_bytes > 0 ? in.options.most_bytes : MOST_BYTES;
    bu_status status = lines_open(path, most_bytes, &in.file, &in.error);
    if (status == BU_OK)
        status = read_opened(&in, parse, problem);
    if (status != BU_OK)
        set_error(error, status, "%s", in.error.message);
    lines_close(in.file);
    file_notes_free(&in.notes);
    return status;
}

bu_status mps_read(const char *path, const mps_options *options, lp_problem *problem,
                   bu_error *error)
{
    return read_by(mps_parse, path, options, problem, error);
}

bu_status lp_read(const char *path, const mps_options *options, lp_problem *problem,
                  bu_error *error)
{
    return read_by(parse_either, path, options, problem, error);
}
