/* What bu-solve needs of ranks.h in the Python package, which has neither MPI nor the generator. */
#include "solve/program/ranks.h"

int ranks_main(int argc, char **argv, int (*program)(int, char **))
{
    return program(argc, argv);
}

const struct communicator *ranks_communicator(void)
{
    return NULL;
}

int ranks_count(void)
{
    return 1;
}

void ranks_warn_unused(const char *method)
{
    (void)method;
}

bu_status ranks_solve_by_plan(const solve_request *given, const solve_plan *plan,
                              solve_result *result, bu_error *error)
{
    return solve_by_plan(given, plan, result, error);
}
