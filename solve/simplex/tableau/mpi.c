/* The MPI module. */
#include <mpi.h>
#include <time.h>

#include "solve/simplex/tableau/communicator.h"

static communicator world;

static void broadcast(void *data, size_t bytes, int from)
{
    enum { LONGEST = 1 << 30 };
    for (size_t done = 0; done < bytes; done += LONGEST)
        MPI_Bcast((char *)data + done, (int)min64((int64_t)(bytes - done), LONGEST), MPI_BYTE, from,
                  MPI_COMM_WORLD);
}

static void gather(double *all, const int *counts, const int *starts)
{
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, all, counts, starts, MPI_DOUBLE,
                   MPI_COMM_WORLD);
}

/* MPI_Allreduce need not round alike on every rank. */
static void sum(double *values, int64_t count)
{
    MPI_Reduce(world.rank ? values : MPI_IN_PLACE, world.rank ? NULL : values, (int)count,
               MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    broadcast(values, (size_t)count * sizeof *values, 0);
}

static void rest(void)
{
    enum { NAP_NS = 2000000 }; /* too short to notice, and long enough to leave the core idle */
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;)
        nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
}

static void leave(void)
{
    MPI_Finalize();
}

const communicator *bu_mpi_join(void)
{
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    world = (communicator){.rank = 0,
                           .size = 1,
                           .broadcast = broadcast,
                           .gather = gather,
                           .sum = sum,
                           .rest = rest,
                           .leave = leave};
    MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world.size);
    return &world;
}
