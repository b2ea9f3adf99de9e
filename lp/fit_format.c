/* A row that a format cannot hold becomes a . x - r = 0, with the row's bounds on a new column r.
 * A name that it cannot hold gets a plain one in its place. */
#include <math.h>
#include <string.h>

#include "lp/copy.h"
#include "lp/edit.h"
#include "lp/naming.h"
#include "lp/writing.h"

static bu_status add_range_columns(lp_problem *p, const file_format *format, lp_problem *more,
                                   bu_error *error)
{
    int64_t count = 0;
    for (int64_t i = 0; i < p->m; i++)
        count += !format->takes_row(p->row_lower[i], p->row_upper[i]);
    if (!count)
        return BU_OK;
    TRY(lp_create(more, p->m, count, error));
    TRY(lp_reserve_sparse(more, count, error));
    for (int32_t i = 0, j = 0; i < p->m; i++) {
        if (format->takes_row(p->row_lower[i], p->row_upper[i]))
            continue;
        more->lower[j] = p->row_lower[i];
        more->upper[j] = p->row_upper[i];
        p->row_lower[i] = p->row_upper[i] = 0;
        more->index[j] = i;
        more->value[j++] = -1;
        more->start[j] = j;
    }
    return lp_append(p, false, more, error);
}

static bool takes_name(const file_format *format, bool of_rows, const char *name)
{
    return strlen(name) <= LONGEST_WRITTEN_NAME && format->takes_name(name) &&
           !(of_rows && strcmp(name, OBJECTIVE_NAME) == 0);
}

/* Of letters, digits and underscores, which every format takes. */
static short_text plain_name(const file_format *format, bool of_rows, const char *name)
{
    short_text plain = format_short("%s", name);
    for (char *c = plain.text; *c; c++)
        if (!(*c >= '0' && *c <= '9') && !(*c >= 'a' && *c <= 'z') && !(*c >= 'A' && *c <= 'Z'))
            *c = '_';
    return takes_name(format, of_rows, plain.text) ? plain : format_short("_%s", plain.text);
}

/* Lines from `own` on are range columns. `written` gets the name of each line. */
static bool choose_names(lp_problem *p, const file_format *format, bool of_rows, int64_t own,
                         name_set *written, file_notes *notes)
{
    const name_set *given = lp_names(p, of_rows);
    for (int64_t k = 0; k < (of_rows ? p->m : p->n); k++) {
        const char *name = k < given->count ? names_at(given, k) : NULL;
        if (name && takes_name(format, of_rows, name)) {
            if (names_add(written, name) < 0)
                return false;
            continue;
        }
        const short_text stem = name ? plain_name(format, of_rows, name)
                                : k >= own
                                    ? format_short("Rg%ld", (long)(k - own) + 1)
                                    : format_short("%c%ld", of_rows ? 'R' : 'C', (long)k + 1),
                         chosen = lp_unused_name(stem.text, k + 1, given, written);
        const note_kind kind = k >= own ? NOTE_RANGE : of_rows ? NOTE_ROW : NOTE_COLUMN;
        if (names_add(written, chosen.text) < 0 ||
            ((name || k >= own) && !file_notes_add(notes, (file_note){kind, chosen.text, name})))
            return false;
    }
    return true;
}

static bu_status fit_names(lp_problem *p, const file_format *format, bool of_rows, int64_t own,
                           file_notes *notes, bu_error *error)
{
    name_set written = {0};
    const bool has_room = choose_names(p, format, of_rows, own, &written, notes);
    names_free(lp_names(p, of_rows));
    *lp_names(p, of_rows) = written;
    return has_room ? BU_OK : OUT_OF_MEMORY(error);
}

bu_status lp_fit_format(const lp_problem *p, const file_format *format, lp_problem *fitted,
                        file_notes *notes, bu_error *error)
{
    TRY(lp_copy(p, fitted, error));
    lp_problem more = {0};
    const bu_status status = add_range_columns(fitted, format, &more, error);
    lp_destroy(&more);
    TRY(status);
    TRY(fit_names(fitted, format, true, p->m, notes, error));
    return fit_names(fitted, format, false, p->n, notes, error);
}
