#include "solve/barrier/barrier.h"

#include "solve/barrier/interior.h"

static bu_status take_steps(solve_task *task, bu_error *error)
{
    bu_options wanted = task->run.options->basis;
    bu_device *cpu;
    wanted.device = "cpu";
    TRY(bu_device_open(&wanted, &cpu, error));
    scaled_model lp;
    bu_status status = model_create(&lp, task->problem, NULL, error);
    if (status == BU_OK)
        status = run_interior(&lp, cpu->kernels, task, error);
    model_free(&lp);
    cpu->ops->close(cpu);
    return status;
}

bu_status run_barrier(solve_task *task, const plan_step *step, bu_error *error)
{
    (void)step;
    const lp_problem *p = task->problem;
    task->ending = "there is nothing for the steps to do";
    return p->m && p->n && !lp_bounds_cross(p) ? take_steps(task, error) : BU_OK;
}
