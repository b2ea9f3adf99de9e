#include "solve/barrier/barrier.h"

#include "solve/barrier/interior.h"

static bu_status make_forecast(const lp_problem *p, lp_run *run, forecast *f, bu_error *error)
{
    bu_options wanted = run->options->basis;
    bu_device *cpu;
    wanted.size = sizeof wanted;
    wanted.device = "cpu";
    TRY(bu_device_open(&wanted, &cpu, error));
    model lp;
    bu_status status = model_create(&lp, p, error);
    if (status == BU_OK)
        status = run_interior(&lp, cpu->kernels, run, f, error);
    model_free(&lp);
    cpu->ops->close(cpu);
    return status;
}

bu_status run_barrier(const lp_problem *p, lp_solver_fn *simplex, lp_run *run, bu_error *error)
{
    arena memory = {0};
    forecast f = {0};
    if (p->m && p->n && !lp_bounds_cross(p))
        f = forecast_create(p, &memory);
    bu_status status = memory.failed ? OUT_OF_MEMORY(error)
                       : f.odds      ? make_forecast(p, run, &f, error)
                                     : BU_OK;
    if (status == BU_OK && run->outcome->verdict == LP_RUNNING)
        status = f.odds ? sift_from_forecast(p, f, simplex, run, error)
                        : lp_run_last_stage(run, simplex, p, *run->options, error);
    arena_free(&memory);
    return status;
}
