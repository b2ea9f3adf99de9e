/* Basis files, in the MPS format. docs/mps.md describes it. `basis_status` goes by variable: the
 * columns and then the rows. */
#ifndef LP_MPS_BASIS_H
#define LP_MPS_BASIS_H

#include <stdio.h>

#include "lp/run.h"

/* For a problem with names. BU_INVALID names the file, the line and the cause. */
bu_status mps_read_basis(const char *path, const lp_problem *p, lp_basis_status *basis_status,
                         bu_error *error);

/* It has as many basic variables as rows. The caller checks the stream for write errors. */
void mps_write_basis(FILE *file, const lp_problem *p, const lp_basis_status *basis_status);

#endif
