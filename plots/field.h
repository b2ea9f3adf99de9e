/* Schemes against each other on the same traces. Cells that are not replays are left out. */
#ifndef PLOTS_FIELD_H
#define PLOTS_FIELD_H

#include "plots/grid.h"

/* A row a setting: its wins, its time over the best on each trace, and its accuracy. */
table field_standings(const results *r);

/* With several settings on several traces: that table, a performance profile (Dolan and Moré,
 * 2002), time against accuracy, and a map of the winners. */
void report_field(report *out, const results *r);

/* For each trace, against the pivots: the cost of a pivot, the entries of the factors, and the
 * backward error. */
void report_curves(report *out, const results *r);

#endif
