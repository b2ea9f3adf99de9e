/* The MPI ranks of a job. MPI lies in a module that is only loaded under a launcher, so it costs
 * other runs nothing. Every call is collective, and a failure of MPI itself aborts the job. */
#ifndef TABLEAU_TEAM_H
#define TABLEAU_TEAM_H

#include "base/base.h"

typedef struct team {
    int rank, size;
    void (*broadcast)(void *data, size_t bytes, int from);
    /* Rank r has filled in counts[r] doubles at starts[r], and gets all the others'. */
    void (*gather)(double *all, const int *counts, const int *starts);
    /* Every rank gets the same bits. */
    void (*sum)(double *values, int64_t count);
    /* A barrier that leaves the cores free. */
    void (*rest)(void);
    void (*leave)(void);
} team;

/* Starts MPI if a launcher has started this process; otherwise *joined is NULL. With BU_OK, `error`
 * may get a warning. */
bu_status team_join(const team **joined, bu_error *error);
bool team_is_built(void);

/* Gives every rank the failure of the lowest one that has any, and returns its status. */
bu_status team_settle(const team *t, bu_error *error);

/* The module's one symbol. */
BU_API const team *bu_mpi_join(void);

#endif
