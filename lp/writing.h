/* What the writers of the MPS and LP formats share. */
#ifndef LP_WRITING_H
#define LP_WRITING_H

#include "lp/file_notes.h"

/* The name of the objective's row, which no other row gets. */
#define OBJECTIVE_NAME "OBJ"

typedef struct file_format {
    char comment_mark;
    bool (*takes_name)(const char *name);
    bool (*takes_row)(double lower, double upper);
    /* Of a problem whose names and rows it all takes. */
    bu_status (*write)(FILE *file, const lp_problem *problem, bu_error *error);
} file_format;

extern const file_format mps_format, cplex_format;

/* The longest name that other programs read. */
enum { LONGEST_WRITTEN_NAME = 255 };

/* Reads back as the same double, if the locale has a decimal point. An infinity becomes 1e30. */
short_text number_text(double value);

/* The same problem, as the format can hold it, and the notes that lead back to p. Call lp_destroy
 * and file_notes_free whatever the result. */
bu_status lp_fit_format(const lp_problem *p, const file_format *format, lp_problem *fitted,
                        file_notes *notes, bu_error *error);

#endif
