/* CSV: written to RFC 4180, and read also as spreadsheets save it again. */
#ifndef RESULTS_CSV_H
#define RESULTS_CSV_H

#include <stdio.h>

#include "base/base.h"

enum { CSV_MOST_FIELDS = 1024 };

/* Quotes the text if need be. Text that a spreadsheet would run as a formula gets a leading
 * apostrophe, which csv_text removes again. */
void csv_put_text(FILE *file, const char *text);

typedef struct csv_reader csv_reader;

/* Reads up to the header: the first line that names the column `marker`. That line also shows the
 * delimiter, which is a comma, a semicolon, a tab or a bar. */
bu_status csv_open(const char *path, const char *marker, csv_reader **reader, bu_error *error);
void csv_close(csv_reader *reader);

/* The index of a column, ignoring case; -1 if there is none. */
int csv_column(const csv_reader *reader, const char *name);
bu_status csv_require(const csv_reader *reader, const char *name, int *column, bu_error *error);

/* From now on a record may have fewer fields than the header. The missing ones are empty. */
void csv_allow_short_records(csv_reader *reader);

typedef enum csv_step { CSV_RECORD, CSV_END, CSV_CUT_SHORT } csv_step;

/* Moves to the next record that is not empty. CSV_CUT_SHORT: the file ends inside it. */
bu_status csv_next(csv_reader *reader, csv_step *step, bu_error *error);

/* Fields of the current record. Column -1 is empty, and an empty number is NaN. */
const char *csv_text(const csv_reader *reader, int column);
bu_status csv_number(csv_reader *reader, int column, double *value, bu_error *error);

/* An error that names the file and the current line. */
PRINTF_LIKE(3)
bu_status csv_fail(const csv_reader *reader, bu_error *error, const char *format, ...);

#endif
