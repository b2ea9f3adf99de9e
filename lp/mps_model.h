/* A problem while its MPS file is read: mps_read.c parses the lines, and mps_model.c gives them
 * their meaning. */
#ifndef LP_MPS_MODEL_H
#define LP_MPS_MODEL_H

#include "lp/reading.h"

typedef struct mps_row {
    char type;           /* N, L, G or E */
    int32_t index;       /* in the problem; -1 for a free row */
    int32_t last_column; /* the latest column with an entry here, plus one */
    double rhs, range;   /* NaN until given */
} mps_row;

typedef struct mps_column {
    double cost, lower, upper; /* `lower` is NaN until given */
    int64_t start;
} mps_column;

typedef enum mps_bound {
    MPS_UP,
    MPS_LO,
    MPS_FX,
    MPS_UI,
    MPS_LI,
    MPS_FR,
    MPS_MI,
    MPS_PL,
    MPS_BV,
    MPS_BOUNDS
} mps_bound;

typedef struct mps_model {
    reading *in;
    bool maximize, has_integers;
    int64_t objective; /* its row, or -1 */
    name_set wanted_objective, row_names, column_names;
    mps_row *rows;
    mps_column *columns;
    int32_t *index;
    double *value;
    int64_t constraints, entries, empty_columns;
    int64_t row_capacity, column_capacity, index_capacity, value_capacity;
} mps_model;

bu_status mps_add_row(mps_model *model, char type, const char *name);
/* Makes `name` the column that takes the following entries. */
bu_status mps_use_column(mps_model *model, const char *name);
/* For a column that first appears in BOUNDS. */
bu_status mps_add_empty_column(mps_model *model, const char *name);
bu_status mps_add_entry(mps_model *model, int64_t row, double value);
bu_status mps_set_rhs(mps_model *model, int64_t row, double value);
bu_status mps_set_range(mps_model *model, int64_t row, double value);
bu_status mps_set_bound(mps_model *model, mps_bound type, int64_t column, double value);

/* Moves the model into a problem. */
bu_status mps_finish(mps_model *model, lp_problem *problem);
void mps_model_free(mps_model *model);

#endif
