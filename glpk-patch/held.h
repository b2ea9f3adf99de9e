/* SPDX-License-Identifier: GPL-3.0-or-later
 * The basis behind a seam. adapter.c loads it; inverse.c or factors.c takes its pivots. */
#ifndef GLPK_PATCH_HELD_H
#define GLPK_PATCH_HELD_H

#include "bu/columns.h"
#include "glpk-patch/adapter.h"
#include "glpk-patch/seam.h"

/* Vectors count from 0. */
typedef struct seam_ops {
    void (*create)(bu_seam *s); /* from s->memory; may be NULL */
    void (*forget)(bu_seam *s); /* the basis has been loaded; may be NULL */
    void (*ftran)(bu_seam *s, double *x, bu_seam_purpose purpose);
    void (*btran)(bu_seam *s, double *x, bu_seam_purpose purpose);
    /* Or else it sets s->suspect, and leaves the basis as it is. */
    bu_status (*update)(bu_seam *s, int64_t k, bu_packed column);
} seam_ops;

extern const seam_ops inverse_ops, factor_ops;

struct bu_seam {
    glpk_binding *binding;
    const seam_ops *ops;
    struct inverse_state *inverse; /* of inverse.c */
    long double *residual;         /* of factors.c */
    int64_t m;
    bu_basis *basis;
    column_store b;   /* tells whether GLPK asks to factorise the basis that is already held */
    bool current;     /* the basis is that of `b` */
    bool suspect;     /* there is evidence against it */
    bool was_refused; /* its last pivot was sound, but too small for the scheme */
    int64_t updates;  /* since it was loaded */
    arena memory;
    int32_t *rows; /* with `values`, room for a column as GLPK writes it */
    double *values, *work;
};

/* The binding of this thread, or NULL. */
glpk_binding *glpk_bound(void);
/* Of the solve that has just been asked for. */
bu_seam_purpose glpk_take_purpose(void);
/* Ends the run with a failure that GLPK cannot recover from. Returns false. */
bool glpk_fail(glpk_binding *binding, const bu_error *error);
/* Where a new basis is to be recorded, or NULL: a trace follows only one. */
const char *glpk_claim_recording(glpk_binding *binding);

/* A column of GLPK's, with its rows counted from 0 in `rows`, which may be `ind` + 1. */
bu_packed glpk_column(int len, const int ind[], const double val[], int32_t *rows);

bool seam_succeeded(bu_seam *s, bu_status status);
/* In place. GLPK solves with minus the entering column, and libbu gets the column itself. */
void seam_ftran(bu_seam *s, double *x, bu_seam_purpose purpose);

#endif
