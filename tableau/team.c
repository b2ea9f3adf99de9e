#include "tableau/team.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "base/spawn.h"

int team_launched_rank(void)
{
    static const char *const variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    int64_t rank;
    for (int i = 0; i < COUNT(variables); i++)
        if (getenv(variables[i]) && parse_integer(getenv(variables[i]), &rank))
            return (int)rank;
    return -1;
}

static path_text module_path(void)
{
    return format_path("%s/%s/bu/libbu-mpi.so", folder_of(own_program().text).text, BU_BIN_TO_LIB);
}

bool team_is_built(void)
{
    return file_exists(module_path().text);
}

bu_status team_join(const team **joined, bu_error *error)
{
    *joined = NULL;
    if (team_launched_rank() < 0)
        return BU_OK;
    if (!team_is_built())
        return FAIL(
            error, BU_UNSUPPORTED,
            "this build has no MPI. Install Open MPI and build again, or run without mpirun");
    void *module = dlopen(module_path().text, RTLD_NOW | RTLD_GLOBAL),
         *symbol = module ? dlsym(module, "bu_mpi_join") : NULL;
    if (!symbol)
        return FAIL(error, BU_FAILED, "the MPI module does not load: %s", dlerror());
    const team *(*join)(void);
    memcpy(&join, &symbol, sizeof join);
    *joined = join();
    return BU_OK;
}

bu_status team_settle(const team *t, bu_error *error)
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
