/* A sweep names a file by its stem, or by its path if another file has the same stem. So one file
 * may have two names in two sweeps. */
#ifndef RUNS_COMPARE_NAMES_H
#define RUNS_COMPARE_NAMES_H

#include "results/cells.h"

/* Gives each file of b the name that it has in a, and groups b's cells anew. The paths are those
 * that results_load was given. */
bu_status adopt_file_names(results *b, const char *b_path, const results *a, const char *a_path,
                           bu_error *error);

#endif
