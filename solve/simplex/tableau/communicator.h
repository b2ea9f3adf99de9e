/* The MPI ranks of a job. MPI lies in a module that is only loaded under a launcher, so it costs
 * other runs nothing. Every call is collective, and a failure of MPI itself aborts the job. */
#ifndef SOLVE_SIMPLEX_TABLEAU_COMMUNICATOR_H
#define SOLVE_SIMPLEX_TABLEAU_COMMUNICATOR_H

#include "base/base.h"

typedef struct communicator {
    int rank, size;
    void (*broadcast)(void *data, size_t bytes, int from);
    /* Rank r has filled in counts[r] doubles at starts[r], and gets all the others'. */
    void (*gather)(double *all, const int *counts, const int *starts);
    /* Every rank gets the same bits. */
    void (*sum)(double *values, int64_t count);
    /* A barrier that leaves the cores free. */
    void (*rest)(void);
    void (*leave)(void);
} communicator;

/* Starts MPI if a launcher has started this process; otherwise *joined is NULL. With BU_OK, `error`
 * may get a warning. */
bu_status communicator_join(const communicator **joined, bu_error *error);
bool communicator_is_built(void);

/* Gives every rank the failure of the lowest one that has any, and returns its status. */
bu_status communicator_settle(const communicator *t, bu_error *error);

/* The module's one symbol. */
BU_API const communicator *bu_mpi_join(void);

#endif
