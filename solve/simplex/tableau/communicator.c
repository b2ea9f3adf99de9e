#include "solve/simplex/tableau/communicator.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/spawn.h"

#define RUN_ALONE "To run each process on its own, set BU_MPI=off"

/* What a launcher has told this process: -1 where it says nothing. */
typedef struct launch {
    int64_t rank, size;
    bool by_mpirun; /* Open MPI's. The other variables are also set in every job step of Slurm */
} launch;

static int64_t first_variable(const char *const *names, int count)
{
    int64_t value;
    for (int i = 0; i < count; i++)
        if (getenv(names[i]) && parse_integer(getenv(names[i]), &value))
            return value;
    return -1;
}

static launch read_launch(void)
{
    static const char *const ranks[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"},
                             *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                               "SLURM_STEP_NUM_TASKS"};
    return (launch){first_variable(ranks, COUNT(ranks)), first_variable(sizes, COUNT(sizes)),
                    getenv(ranks[0]) != NULL};
}

static path_text module_path(void)
{
    return format_path("%s/%s/bu/libbu-mpi.so", folder_of(own_program().text).text, BU_BIN_TO_LIB);
}

bool communicator_is_built(void)
{
    return file_exists(module_path().text);
}

static bu_status start_mpi(launch told, const communicator **joined, bu_error *error)
{
    void *module = dlopen(module_path().text, RTLD_NOW | RTLD_GLOBAL),
         *symbol = module ? dlsym(module, "bu_mpi_join") : NULL;
    if (!symbol)
        return FAIL(error, BU_FAILED, "the MPI module does not load: %s. " RUN_ALONE, dlerror());
    const communicator *(*join)(void);
    memcpy(&join, &symbol, sizeof join);
    const communicator *world = join();
    if (world->rank == told.rank && (told.size < 0 || world->size == told.size)) {
        *joined = world;
        return BU_OK;
    }
    world->leave();
    return FAIL(
        error, BU_INVALID,
        "the launcher made this rank %ld%s, but to MPI it is rank %d of %d. Use the mpirun of "
        "the MPI that bu was built with, or srun --mpi=pmix. " RUN_ALONE,
        (long)told.rank, told.size < 0 ? "" : format_short(" of %ld", (long)told.size).text,
        world->rank, world->size);
}

bu_status communicator_join(const communicator **joined, bu_error *error)
{
    const launch told = read_launch();
    const char *wish = getenv("BU_MPI");
    const bool has_others = told.rank > 0 || told.size > 1,
               is_lone_task = told.size == 1 && !has_others && !told.by_mpirun;
    *joined = NULL;
    if (told.rank < 0 || is_lone_task || (wish && strcasecmp(wish, "off") == 0))
        return BU_OK;
    if (communicator_is_built())
        return start_mpi(told, joined, error);
    if (has_others && told.by_mpirun)
        return FAIL(error, BU_UNSUPPORTED,
                    "this build has no MPI. Install Open MPI and build again. " RUN_ALONE);
    if (has_others)
        set_error(error, BU_OK, "this build has no MPI, so each task of the job runs on its own");
    return BU_OK;
}

bu_status communicator_settle(const communicator *t, bu_error *error)
{
    double failures = error->status != BU_OK;
    if (t)
        t->sum(&failures, 1);
    for (int rank = 0; t && failures > 0 && rank < t->size; rank++) {
        bu_error theirs = *error;
        t->broadcast(&theirs, sizeof theirs, rank);
        if (theirs.status == BU_OK)
            continue;
        *error = theirs;
        if (rank > 0)
            set_error(error, theirs.status, "rank %d: %s", rank, theirs.message);
        break;
    }
    return error->status;
}
