/* The files that bu-solve --ranges and --iis write. docs/analysis.md defines them. */
#ifndef SOLVE_PROGRAM_REPORTS_H
#define SOLVE_PROGRAM_REPORTS_H

#include "base/files.h"
#include "solve/driver/driver.h"

/* Each analyses the answer of a request, and commits the file. After a verdict that does not suit
 * it, it warns and writes nothing. */
typedef bu_status report_fn(output *out, const solve_request *solved, lp_verdict verdict,
                            bu_error *error);
report_fn report_ranges, report_iis;

#endif
