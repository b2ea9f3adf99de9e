#include "solve/barrier/barrier.h"

#include "solve/barrier/interior.h"

static bu_status take_steps(const lp_problem *p, lp_run *run, interior_end *end, bu_error *error)
{
    bu_options wanted = run->options->basis;
    bu_device *cpu;
    wanted.size = sizeof wanted;
    wanted.device = "cpu";
    TRY(bu_device_open(&wanted, &cpu, error));
    scaled_model lp;
    bu_status status = model_create(&lp, p, NULL, error);
    if (status == BU_OK)
        status = run_interior(&lp, cpu->kernels, run, end, error);
    model_free(&lp);
    cpu->ops->close(cpu);
    return status;
}

static bu_status cross_over(const lp_problem *p, const interior_end *end, lp_solver_fn *simplex,
                            lp_run *run, bu_error *error)
{
    lp_options options = *run->options;
    if (!end->wants_pushes)
        return sift_from_forecast(p, end->f, simplex, run, error);
    options.start = end->f.resting;
    options.odds = end->f.odds;
    options.interior = &end->point;
    return lp_run_last_stage(run, simplex, p, options, error);
}

bu_status run_barrier(const lp_problem *p, lp_solver_fn *simplex, lp_run *run, bu_error *error)
{
    arena memory = {0};
    interior_end end = {.f = forecast_create(p, &memory),
                        .point = {ARENA_NEW(&memory, double, p->n + p->m),
                                  ARENA_NEW(&memory, double, p->n + p->m)}};
    bu_status status = memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
    if (status == BU_OK && p->m && p->n && !lp_bounds_cross(p))
        status = take_steps(p, run, &end, error);
    if (status == BU_OK && end.is_near && run->outcome->verdict == LP_RUNNING)
        status = cross_over(p, &end, simplex, run, error);
    arena_free(&memory);
    return status;
}
