/* SPDX-License-Identifier: GPL-3.0-or-later
 * What the patched GLPK calls. Arrays count from 1, and results are GLPK's BFD_ codes. */
#ifndef GLPK_PATCH_SEAM_H
#define GLPK_PATCH_SEAM_H

typedef struct bu_seam bu_seam;
typedef int bu_seam_column_fn(void *info, int j, int ind[], double val[]);

/* NULL unless a scheme is in use on this thread: GLPK then keeps its own LU factors. */
bu_seam *bu_seam_create(void);
void bu_seam_delete(bu_seam *seam);

/* In a recovery GLPK throws away factors that no update has complained of. */
int bu_seam_factorize(bu_seam *seam, int m, bu_seam_column_fn *column, void *info, int is_recovery);
double bu_seam_condest(bu_seam *seam);
/* What the next FTRAN or BTRAN on this thread is for. One for pricing weights may be less exact. */
typedef enum bu_seam_purpose { BU_SEAM_ANY, BU_SEAM_WEIGHTS, BU_SEAM_ENTERING } bu_seam_purpose;
void bu_seam_next_is_for(bu_seam_purpose purpose);
void bu_seam_ftran(bu_seam *seam, double x[]);
void bu_seam_btran(bu_seam *seam, double x[]);
int bu_seam_update(bu_seam *seam, int j, int len, const int ind[], const double val[]);

/* Times and records GLPK's own LU. NULL unless that is wanted, and then the others do nothing. */
typedef struct bu_listener bu_listener;
bu_listener *bu_listener_create(void);
void bu_listener_delete(bu_listener *listener);
void bu_listener_begin(bu_listener *listener);
void bu_listener_factorized(bu_listener *listener, int result, int m, bu_seam_column_fn *column,
                            void *info);
void bu_listener_updated(bu_listener *listener, int result, int j, int len, const int ind[],
                         const double val[]);
void bu_listener_begin_solve(bu_listener *listener, int is_btran, double x[]);
void bu_listener_solved(bu_listener *listener, int is_btran);

/* Asked before each step of the primal simplex, with GLPK's own LU too. */
int bu_seam_must_stop(int iterations);

#endif
