#include "lp/mps_basis.h"

#include <math.h>
#include <strings.h>

#include "lp/mps_fields.h"

static const double MOST_BYTES = 64e9;

typedef struct basis_reader {
    const lp_problem *p;
    lp_basis_status *basis_status;
    bool *is_named; /* by variable */
    mps_words *words;
} basis_reader;

static const struct {
    const char *key;
    lp_basis_status column, row;
    bool has_row;
} records[] = {{"XU", LP_BASIC, LP_AT_UPPER, true},
               {"XL", LP_BASIC, LP_AT_LOWER, true},
               {"UL", LP_AT_UPPER},
               {"LL", LP_AT_LOWER},
               {"BS", LP_BASIC}};

static bu_status find(const basis_reader *r, bool is_row, int word, int64_t *variable,
                      bu_error *error)
{
    const char *kind = is_row ? "row" : "column", *name = r->words->word[word];
    if (r->words->count <= word)
        return FAIL(error, BU_INVALID, "%s needs the name of a %s", r->words->word[0], kind);
    const int64_t k = names_find(is_row ? &r->p->row_names : &r->p->column_names, name);
    if (k < 0)
        return FAIL(error, BU_INVALID, "the problem has no %s '%s'", kind, excerpt(name).text);
    *variable = is_row ? r->p->n + k : k;
    if (r->is_named[*variable])
        return FAIL(error, BU_INVALID, "%s '%s' is named twice", kind, excerpt(name).text);
    return BU_OK;
}

/* Fields after the names hold values, which the basis determines anyway. */
static bu_status take_record(const basis_reader *r, bu_error *error)
{
    int k = 0;
    while (k < COUNT(records) && strcasecmp(records[k].key, r->words->word[0]) != 0)
        k++;
    if (k == COUNT(records))
        return FAIL(error, BU_INVALID, "'%s' is none of XU, XL, UL, LL and BS",
                    excerpt(r->words->word[0]).text);
    int64_t column, row;
    TRY(find(r, false, 1, &column, error));
    if (records[k].has_row) {
        TRY(find(r, true, 2, &row, error));
        r->basis_status[row] = records[k].row;
        r->is_named[row] = true;
    }
    r->basis_status[column] = records[k].column;
    r->is_named[column] = true;
    return BU_OK;
}

static bu_status read_records(const basis_reader *r, line_reader *lines, const char *path,
                              bu_error *error)
{
    for (text_line line;;) {
        bu_error why;
        TRY(lines_next(lines, &line, error));
        if (!line.text)
            return FAIL(error, BU_INVALID, "%s: the basis ends without ENDATA", path);
        mps_split_free(&line, r->words);
        const char *first = r->words->word[0];
        if (!r->words->count || *first == '*' || strcasecmp(first, "NAME") == 0)
            continue;
        if (strcasecmp(first, "ENDATA") == 0)
            return BU_OK;
        if (take_record(r, &why) != BU_OK &&
            !(mps_split_fixed(&line, r->words) && r->words->count && take_record(r, NULL) == BU_OK))
            return FAIL(error, BU_INVALID, "%s: line %ld: %s", path, (long)line.number,
                        why.message);
    }
}

bu_status mps_read_basis(const char *path, const lp_problem *p, lp_basis_status *basis_status,
                         bu_error *error)
{
    line_reader *lines;
    TRY(lines_open(path, MOST_BYTES, &lines, error));
    arena memory = {0};
    const basis_reader r = {p, basis_status, ARENA_NEW(&memory, bool, p->n + p->m),
                            ARENA_NEW(&memory, mps_words, 1)};
    for (int64_t v = 0; v < p->n + p->m; v++)
        basis_status[v] = v < p->n ? LP_AT_LOWER : LP_BASIC;
    const bu_status status =
        memory.failed ? OUT_OF_MEMORY(error) : read_records(&r, lines, path, error);
    arena_free(&memory);
    lines_close(lines);
    return status;
}

/* Short names fall into the fixed format's fields. CLP passes over a UL with only one name. */
void mps_write_basis(FILE *file, const lp_problem *p, const lp_basis_status *basis_status)
{
    const lp_basis_status *of_rows = basis_status + p->n;
    short_text column, row;
    fputs("NAME          BASIS\n", file);
    for (int64_t j = 0, i = 0; j < p->n; j++) {
        while (i < p->m && of_rows[i] == LP_BASIC)
            i++;
        const char *name = lp_column_name(p, j, &column);
        if (basis_status[j] == LP_BASIC && i < p->m) {
            fprintf(file, " %s %-8s  %s\n", of_rows[i] == LP_AT_UPPER ? "XU" : "XL", name,
                    lp_row_name(p, i, &row));
            i++;
        } else if (basis_status[j] == LP_AT_UPPER && isfinite(p->upper[j])) {
            fprintf(file, " UL %-8s  _dummy_\n", name);
        }
    }
    fputs("ENDATA\n", file);
}
