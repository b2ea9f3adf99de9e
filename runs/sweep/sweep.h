/* Running a plan. */
#ifndef RUNS_SWEEP_SWEEP_H
#define RUNS_SWEEP_SWEEP_H

#include "plots/report.h"
#include "runs/sweep/plan.h"

/* Plans, runs and stores the sweep that the flags describe. With `show`, also prints its table and
 * draws its report. BU_FAILED if it was interrupted or a run failed; the rows so far are kept. */
bu_status sweep_run(const cli_arguments *given, const bu_registry *registry, bool show,
                    bu_error *error);

/* A short solve of a small problem, which starts the threads and loads the libraries. */
void sweep_warm_up(const setting *s);

/* cuBLAS picks its kernels by the sizes, and loads each on first use. So on a GPU, the first pivots
 * are also taken on the very problem that is to be timed, and up to a fold if the setting has one.
 */
void sweep_warm_up_gpu(const setting *s, const lp_problem *problem, const trace_facts *trace);

/* Says where a report is, and whether gnuplot was missing. */
void announce_report(const report *r);

#endif
