/* The table of a sweep. */
#ifndef PLOTS_SUMMARY_H
#define PLOTS_SUMMARY_H

#include "plots/grid.h"

/* What a sweep has, and so what its table and its report show. */
typedef struct contents {
    bool replays, solves;
    bool is_about_update; /* only inverses, in whole solves; otherwise the update is a small part */
} contents;

contents contents_of(const results *r);

/* A row a cell: medians, spread, and the residual beside them. */
table summary_table(const results *r);

#endif
