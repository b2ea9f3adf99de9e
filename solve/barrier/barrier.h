/* A primal-dual interior-point method, with Mehrotra's predictor and corrector.
 *
 * Write M = [A I] for the scaled model. Each finite bound has a slack s and a multiplier z:
 *
 *     minimise c^T x   subject to   M x = 0,   x - s_l = l,   x + s_u = u,   s >= 0.
 *
 * A step is Newton's for the optimality conditions, with S Z e = mu e in place of S Z e = 0:
 *
 *     M dx                  = r_p   = -M x                       (primal residual)
 *     dx - ds_l             = -r_l  = l + s_l - x                (bound residuals)
 *     dx + ds_u             = r_u   = u - x - s_u
 *     M^T dy + dz_l - dz_u  = r_d   = c - M^T y - z_l + z_u      (dual residual)
 *     Z ds + S dz           = S t                                (for l and for u)
 *
 * The target t is -z for the predictor, and step.c has those of the correctors. Let
 *
 *     Theta = (Z_l S_l^-1 + Z_u S_u^-1)^-1,
 *     r     = r_d - t_l + t_u + Z_l S_l^-1 r_l - Z_u S_u^-1 r_u.
 *
 * Eliminating ds and dz leaves dx = Theta (M^T dy - r), and the normal equations
 *
 *     (M Theta M^T) dy = r_p + M Theta r.
 *
 * Singleton and duplicate columns are merged (solve/model/grouping.h), so that M Theta M^T is
 * C Theta_C C^T + Theta_R, where C is the core of A and Theta_R is diagonal. If C has more rows
 * than columns, dy is eliminated in place of dx, and the matrix is C^T Theta_R^-1 C + Theta_C^-1.
 * So for a dense C its order is the short side. A sparse C takes the form that fills less.
 *
 * point.c holds the iterate, newton.c poses the normal equations, and normal.c solves them. The
 * stage gives no verdict. It leaves an estimate of the optimal basis, or nothing. */
#ifndef SOLVE_BARRIER_BARRIER_H
#define SOLVE_BARRIER_BARRIER_H

#include "solve/model/model.h"
#include "solve/stage/stage.h"

stage_fn run_barrier;

/* For a sparse A, from counts, on one thread. The second orders the normal equations, which takes
 * about a tenth of what the first gives. */
double barrier_least_seconds(const lp_problem *p);
double barrier_expected_seconds(const scaled_model *lp);

#endif
