/* The sections and lines of an MPS file.
 *
 * The two formats differ only where a name holds a space. So a line is read as free format, and as
 * fixed format if that makes no sense; after one such line, fixed format is tried first. A line
 * changes the model only once all of it has been understood. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lp/mps_fields.h"
#include "lp/mps_model.h"

typedef enum section {
    NAME,
    OBJSENSE,
    OBJNAME,
    ROWS,
    COLUMNS,
    RHS,
    RANGES,
    BOUNDS,
    ENDATA,
    SECTIONS,
    START = SECTIONS
} section;

static const char *const section_names[SECTIONS] = {
    "NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"};
static const char *const bound_names[MPS_BOUNDS] = {"UP", "LO", "FX", "UI", "LI",
                                                    "FR", "MI", "PL", "BV"};
static const char *const nonlinear_sections[] = {"QUADOBJ",  "QMATRIX", "QSECTION", "QCMATRIX",
                                                 "CSECTION", "SOS",     "SETS",     "INDICATORS",
                                                 "GENCONS",  "PWLOBJ"};

/* One data line, understood. */
typedef struct record {
    int type;         /* of a row or a bound; 'M' for a marker */
    const char *name; /* of the row, column or set; NULL if left out */
    int count;
    int64_t target[2]; /* rows, or the column of a bound */
    double value[2];
    const char *new_column; /* that of a bound, if it has no target yet */
} record;

typedef struct reader {
    mps_model model;
    section current;
    bool seen[SECTIONS];
    name_set sets[SECTIONS]; /* the names of the RHS, RANGES and BOUNDS sets */
    const char *nonlinear;   /* the section that is open, if it is one that must stay empty */
    bool prefers_fixed, cannot_be_fixed, takes_new_column;
    int64_t last_row, nonlinear_line;
    mps_words words, other_words;
} reader;

static int find_keyword(const char *word, const char *const *keywords, int count)
{
    for (int i = 0; i < count; i++)
        if (strcasecmp(word, keywords[i]) == 0)
            return i;
    return -1;
}

/* Dense files list the rows in order, which spares the hash table. */
static int64_t find_row(reader *r, const char *name)
{
    const name_set *names = &r->model.row_names;
    int64_t next = r->last_row + 1;
    return r->last_row = next < names->count && strcmp(names_at(names, next), name) == 0
                             ? next
                             : names_find(names, name);
}

static bu_status parse_number(reader *r, const char *word, double *value)
{
    return mps_number(word, value) ? BU_OK : reading_refuse_number(r->model.in, word);
}

static bool is_number(const char *word)
{
    double value;
    return mps_number(word, &value);
}

/* N name priority weight tolerance tolerance */
static bool is_weighted_objective(const mps_words *w)
{
    return w->count >= 4 && strcasecmp(w->word[0], "N") == 0 && is_number(w->word[2]) &&
           is_number(w->word[3]);
}

static bu_status parse_row(reader *r, const mps_words *w, record *line)
{
    if (is_weighted_objective(w))
        return reading_fail(
            r->model.in,
            "N row '%s' has a priority and a weight. Several weighted objectives are "
            "not supported; combine them in one row",
            excerpt(w->word[1]).text);
    if (w->count != 2 && !(w->count > 2 && w->word[2][0] == '$'))
        return reading_fail(r->model.in, "a ROWS line is a type and a name");
    *line = (record){.type = toupper((unsigned char)w->word[0][0]), .name = w->word[1]};
    if (w->word[0][1] || !strchr("NLGE", line->type))
        return reading_fail(r->model.in, "unknown row type '%s'; it must be N, L, G or E",
                            excerpt(w->word[0]).text);
    return BU_OK;
}

/* [name] row value [row value] [$ comment] */
static bu_status parse_pairs(reader *r, const mps_words *w, bool needs_name, record *line)
{
    int count = w->count;
    for (int i = count - 1; i >= 2; i--)
        if (w->word[i][0] == '$' && names_find(&r->model.row_names, w->word[i]) < 0)
            count = i;
    if (count < 2 || count > 5 || (needs_name && count % 2 == 0))
        return reading_fail(r->model.in,
                            "a %s line is a name, and one or two pairs of row and value",
                            section_names[r->current]);
    *line = (record){.name = count % 2 ? w->word[0] : NULL, .count = count / 2};
    for (int pair = 0, at = count % 2; pair < line->count; pair++, at += 2) {
        line->target[pair] = find_row(r, w->word[at]);
        if (line->target[pair] < 0)
            return reading_fail(r->model.in, "unknown row '%s'", excerpt(w->word[at]).text);
        TRY(parse_number(r, w->word[at + 1], &line->value[pair]));
    }
    return BU_OK;
}

static bu_status parse_column(reader *r, const mps_words *w, bool fixed, record *line)
{
    static const char *const markers[] = {"'MARKER'", "MARKER"}, *const kinds[] = {
                                                                     "'INTORG'", "'INTEND'",
                                                                     "INTORG", "INTEND"};
    const char *last = w->word[w->count - 1];
    if ((w->count == 2 || w->count == 3) && (*last == '\'' || isalpha((unsigned char)*last)) &&
        find_keyword(w->word[w->count - 2], markers, COUNT(markers)) >= 0) {
        *line = (record){.type = 'M'};
        if (find_keyword(last, kinds, COUNT(kinds)) >= 0)
            return BU_OK;
        return reading_fail(r->model.in, "marker %s is not supported", excerpt(last).text);
    }
    /* In fixed format a blank name continues the column above. */
    return parse_pairs(r, w, !fixed || r->model.column_names.count == 0, line);
}

/* type [set] column [value] */
static bu_status parse_bound(reader *r, const mps_words *w, record *line)
{
    *line = (record){.type = find_keyword(w->word[0], bound_names, MPS_BOUNDS), .count = 1};
    if (strcasecmp(w->word[0], "SC") == 0)
        return reading_fail(r->model.in, "a semi-continuous bound: this is not a linear program");
    if (line->type < 0)
        return reading_fail(r->model.in, "unknown bound type '%s'", excerpt(w->word[0]).text);
    const name_set *columns = &r->model.column_names;
    int count = w->count > 4 && w->word[4][0] == '$' ? 4 : w->count;
    bool needs_value = line->type < MPS_FR;
    if (count < 2 + needs_value || count > 4)
        return reading_fail(r->model.in, "a BOUNDS line is a type, a set, a column and a value");
    bool has_value = needs_value || count == 4 ||
                     (count == 3 && names_find(columns, w->word[2]) < 0 && is_number(w->word[2]) &&
                      names_find(&r->sets[BOUNDS], w->word[1]) < 0);
    int at = count - 1 - has_value;
    line->name = at == 2 ? w->word[1] : NULL;
    line->target[0] = names_find(columns, w->word[at]);
    line->new_column = line->target[0] < 0 ? w->word[at] : NULL;
    const bool lacks_field = at == 1 && (names_find(&r->sets[BOUNDS], w->word[1]) >= 0 ||
                                         (has_value && !is_number(w->word[2])));
    if (line->new_column && (!r->takes_new_column || lacks_field))
        return reading_fail(r->model.in, "unknown column '%s', or a bound without its value",
                            excerpt(w->word[at]).text);
    return has_value ? parse_number(r, w->word[at + 1], &line->value[0]) : BU_OK;
}

static bu_status parse(reader *r, const mps_words *w, bool fixed, record *line)
{
    if (w->count == 0)
        return reading_fail(r->model.in, "text beyond the last field");
    if (r->current == ROWS)
        return parse_row(r, w, line);
    if (r->current == COLUMNS)
        return parse_column(r, w, fixed, line);
    if (r->current == BOUNDS)
        return parse_bound(r, w, line);
    return parse_pairs(r, w, false, line);
}

/* A file may hold several right-hand sides, ranges or bounds, of which the first set counts. */
static bu_status is_first_set(reader *r, const char *name, bool *first)
{
    name_set *sets = &r->sets[r->current];
    int64_t known = sets->count, found = name ? names_add(sets, name) : 0;
    if (found < 0)
        return OUT_OF_MEMORY(&r->model.in->error);
    if (found == 1 && known == 1)
        reading_warn(r->model.in, "%s has several sets; using '%s' and ignoring the others",
                     section_names[r->current], excerpt(names_at(sets, 0)).text);
    *first = found == 0;
    return BU_OK;
}

static bu_status apply(reader *r, record *line)
{
    mps_model *model = &r->model;
    bool counts = true;
    if (r->current == ROWS)
        return mps_add_row(model, (char)line->type, line->name);
    if (r->current != COLUMNS)
        TRY(is_first_set(r, line->name, &counts));
    else if (line->type == 'M')
        model->has_integers = true;
    else if (line->name)
        TRY(mps_use_column(model, line->name));
    if (counts && line->new_column) {
        line->target[0] = model->column_names.count;
        TRY(mps_add_empty_column(model, line->new_column));
    }
    for (int i = 0; counts && i < line->count; i++) {
        if (r->current == COLUMNS)
            TRY(mps_add_entry(model, line->target[i], line->value[i]));
        else if (r->current == RHS)
            TRY(mps_set_rhs(model, line->target[i], line->value[i]));
        else if (r->current == RANGES)
            TRY(mps_set_range(model, line->target[i], line->value[i]));
        else
            TRY(mps_set_bound(model, (mps_bound)line->type, line->target[i], line->value[i]));
    }
    return BU_OK;
}

static bu_status parse_either_format(reader *r, bool fits, record *line)
{
    if (fits && r->prefers_fixed && parse(r, &r->other_words, true, line) == BU_OK)
        return BU_OK;
    if (parse(r, &r->words, false, line) == BU_OK)
        return BU_OK;
    if (!fits)
        return BU_INVALID;
    bu_error as_free = r->model.in->error;
    if (parse(r, &r->other_words, true, line) != BU_OK) {
        if (!r->prefers_fixed)
            r->model.in->error = as_free;
        return BU_INVALID;
    }
    r->prefers_fixed = true;
    return BU_OK;
}

static bu_status refuse_nonlinear(reader *r)
{
    r->model.in->line = r->nonlinear_line;
    return reading_fail(r->model.in, "a %s section: this is not a linear program", r->nonlinear);
}

/* A bound makes a new column only if it names a known one in neither format. */
static bu_status read_data(reader *r, const text_line *text)
{
    if (r->nonlinear)
        return refuse_nonlinear(r);
    record line = {0};
    bool fits = !r->cannot_be_fixed && mps_split_fixed(text, &r->other_words);
    r->cannot_be_fixed = !fits && !r->prefers_fixed;
    r->takes_new_column = false;
    if (parse_either_format(r, fits, &line) != BU_OK) {
        r->takes_new_column = true;
        TRY(parse_either_format(r, fits, &line));
    }
    return apply(r, &line);
}

/* The value of OBJSENSE or OBJNAME, on the section's own line or on the next. */
static bu_status read_setting(reader *r, const char *word)
{
    static const char *const senses[] = {"MIN",      "MAX",      "MINIMIZE",
                                         "MAXIMIZE", "MINIMISE", "MAXIMISE"};
    if (r->current == OBJNAME) {
        if (r->seen[ROWS])
            return reading_fail(r->model.in, "OBJNAME must come before ROWS");
        return names_add(&r->model.wanted_objective, word) < 0 ? OUT_OF_MEMORY(&r->model.in->error)
                                                               : BU_OK;
    }
    int sense = find_keyword(word, senses, COUNT(senses));
    if (sense < 0)
        return reading_fail(r->model.in, "OBJSENSE must be MIN or MAX, not '%s'",
                            excerpt(word).text);
    r->model.maximize = sense % 2;
    return BU_OK;
}

static bu_status enter_section(reader *r, section next)
{
    const char *name = section_names[next];
    if (r->seen[next])
        return reading_fail(r->model.in, "a second %s section", name);
    section needed = next == COLUMNS || next == ENDATA ? ROWS : next > COLUMNS ? COLUMNS : next;
    r->seen[next] = true;
    if (!r->seen[needed])
        return reading_fail(r->model.in, "%s comes before any %s section", name,
                            section_names[needed]);
    r->current = next;
    r->nonlinear = NULL;
    return (next == OBJSENSE || next == OBJNAME) && r->words.count > 1
               ? read_setting(r, r->words.word[1])
               : BU_OK;
}

static bool opens_nonlinear_section(reader *r)
{
    const int found = find_keyword(r->words.word[0], nonlinear_sections, COUNT(nonlinear_sections));
    if (found < 0)
        return false;
    r->nonlinear = nonlinear_sections[found];
    r->nonlinear_line = r->model.in->line;
    return true;
}

/* Notes may follow the model, but nothing that was meant as part of one. */
static bu_status read_after_end(reader *r)
{
    const mps_words *w = &r->words;
    const int found = find_keyword(w->word[0], section_names, SECTIONS);
    if (found == ENDATA) {
        r->nonlinear = NULL;
        return BU_OK;
    }
    if (found > NAME && w->count <= 1 + (found == OBJSENSE || found == OBJNAME))
        return reading_fail(r->model.in, "section %s follows ENDATA; is it of a second model?",
                            section_names[found]);
    if (w->count <= 2 && opens_nonlinear_section(r))
        return BU_OK;
    return r->nonlinear ? refuse_nonlinear(r) : BU_OK;
}

/* Most lines of a dense file name the column of the line before, and the next row or two. Such a
 * line needs no splitting and no search. Returns the number of its values, or 0 if it is none. */
static int continue_column(reader *r, const text_line *text, double values[2])
{
    const name_set *columns = &r->model.column_names, *rows = &r->model.row_names;
    if (r->current != COLUMNS || r->nonlinear || r->prefers_fixed || !columns->count)
        return 0;
    const char *rest = mps_past_word(text->text, names_at(columns, columns->count - 1));
    for (int count = 1; rest && count <= 2 && r->last_row + count < rows->count; count++) {
        rest = mps_past_word(rest, names_at(rows, r->last_row + count));
        rest = rest ? mps_past_number(rest, &values[count - 1]) : NULL;
        if (rest && mps_is_end(rest)) {
            r->cannot_be_fixed = r->cannot_be_fixed || !mps_split_fixed(text, &r->other_words);
            return count;
        }
    }
    return 0;
}

static bu_status read_line(reader *r, const text_line *text)
{
    const mps_words *w = &r->words;
    mps_split_free(text, &r->words);
    if (w->count == 0)
        return BU_OK;
    const char *first = w->word[0];
    bool at_margin = text->text[0] == first[0],
         in_data = r->nonlinear || (r->current >= ROWS && r->current <= BOUNDS);
    if (first[0] == '*' && (at_margin || first[1] == '\0' || !in_data)) {
        /* PuLP records a maximisation only in this comment. */
        if (strcasecmp(first, "*SENSE:Maximize") == 0 && r->current == START) {
            reading_warn(r->model.in, "maximising, as the comment %s says", first);
            r->model.maximize = true;
        }
        return file_notes_read(&r->model.in->notes, past_blanks(text->text) + 1)
                   ? BU_OK
                   : OUT_OF_MEMORY(&r->model.in->error);
    }
    if (r->current == ENDATA)
        return read_after_end(r);
    const bool opens_cone = at_margin && w->count == 4 && strcasecmp(first, "CSECTION") == 0;
    if (in_data && !opens_cone && (w->count > 2 || (w->count == 2 && !at_margin)))
        return read_data(r, text);

    int next = find_keyword(first, section_names, SECTIONS);
    if (next >= 0)
        return enter_section(r, (section)next);
    /* Lazy constraints are more rows. A number may say how lazy. */
    if (opens_nonlinear_section(r) ||
        (r->current == ROWS && !r->nonlinear && strcasecmp(first, "LAZYCONS") == 0))
        return BU_OK;
    if ((r->current == OBJSENSE || r->current == OBJNAME) && w->count == 1)
        return read_setting(r, first);
    if (in_data && (w->count > 1 || !at_margin))
        return read_data(r, text);
    return reading_fail(r->model.in,
                        r->current == START
                            ? "'%s' is no section of an MPS file, which starts with NAME or ROWS. "
                              "An LP file starts with Minimize or Maximize"
                            : "section '%s' is unknown or not supported",
                        excerpt(first).text);
}

static bu_status read_all(reader *r)
{
    for (;;) {
        text_line line;
        TRY(reading_next(r->model.in, &line));
        if (!line.text)
            break;
        double values[2];
        const int count = continue_column(r, &line, values);
        for (int i = 0; i < count; i++)
            TRY(mps_add_entry(&r->model, ++r->last_row, values[i]));
        if (!count)
            TRY(read_line(r, &line));
    }
    if (r->current == START)
        return reading_fail(r->model.in, "the file is empty");
    return r->current == ENDATA
               ? BU_OK
               : reading_fail(r->model.in, "the file ends with no ENDATA; is it cut short?");
}

bu_status mps_parse(reading *in, lp_problem *problem)
{
    reader *r = calloc(1, sizeof *r);
    if (!r)
        return OUT_OF_MEMORY(&in->error);
    r->model = (mps_model){.in = in, .objective = -1};
    r->current = START;
    bu_status status = read_all(r);
    if (status == BU_OK)
        status = mps_finish(&r->model, problem);
    mps_model_free(&r->model);
    for (int i = 0; i < SECTIONS; i++)
        names_free(&r->sets[i]);
    free(r);
    return status;
}
