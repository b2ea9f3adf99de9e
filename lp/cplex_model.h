/* A problem while its LP file is read: cplex_read.c parses the statements, and cplex_model.c gives
 * them their meaning. */
#ifndef LP_CPLEX_MODEL_H
#define LP_CPLEX_MODEL_H

#include "lp/cplex_tokens.h"

typedef struct cplex_column {
    double cost, lower, upper; /* `lower` is NaN until given */
    int64_t last_entry;        /* its latest in any row, or -1 */
    bool is_binary;
} cplex_column;

typedef struct cplex_row {
    double lower, upper;
    int64_t end, label; /* past its last entry; and its number among the labels, or -1 */
} cplex_row;

/* Zero all but `in`. */
typedef struct cplex_model {
    reading *in;
    bool maximize, has_integers;
    double offset;
    name_set labels, column_names;
    cplex_column *columns;
    cplex_row *rows;
    int32_t *index; /* the entries, row after row */
    double *value;
    int64_t row_count, entries, empty_columns;
    int64_t column_capacity, row_capacity, index_capacity, value_capacity;
} cplex_model;

/* Finds the column, or adds it. A new one that is `outside_rows` gets a warning. */
bu_status cplex_column_of(cplex_model *model, const char *name, bool outside_rows, int64_t *column);

/* Terms of the same variable add up. */
bu_status cplex_add_cost(cplex_model *model, int64_t column, double value);
bu_status cplex_add_entry(cplex_model *model, int64_t column, double value);

/* Opens a free row, which takes the following entries. `label` may be NULL. */
bu_status cplex_add_row(cplex_model *model, const char *label);
bu_status cplex_bound_row(cplex_model *model, comparison sense, double value);
bu_status cplex_bound_column(cplex_model *model, int64_t column, comparison sense, double value);

/* Moves the model into a problem. */
bu_status cplex_finish(cplex_model *model, lp_problem *problem);
void cplex_model_free(cplex_model *model);

#endif
