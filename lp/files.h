/* A problem's file, in the MPS format or in CPLEX's LP format. docs/mps.md states the dialects. */
#ifndef LP_FILES_H
#define LP_FILES_H

#include "lp/mps.h"

/* As mps_read, for either format. The file's first word tells which it has. */
bu_status lp_read(const char *path, const mps_options *options, lp_problem *problem,
                  bu_error *error);

/* Whether the name ends in `extension`, or in that and ".gz", in either case. */
bool has_extension(const char *path, const char *extension);

/* In the LP format for the extension ".lp", and otherwise as MPS; gzipped for ".gz". lp_read gives
 * the same problem back. An earlier file stays until the new one is complete. A must be stored. */
bu_status lp_write(const char *path, const lp_problem *problem, bu_error *error);

#endif
