#include "solve/barrier/barrier.h"

#include "solve/barrier/interior.h"
#include "solve/barrier/normal.h"

static bu_status take_steps(solve_task *task, bu_error *error)
{
    bu_options wanted = task->run.options->basis;
    bu_device *cpu;
    wanted.device = "cpu";
    TRY(bu_device_open(&wanted, &cpu, error));
    scaled_model lp;
    bu_status status = model_create(&lp, task->problem, NULL, error);
    if (status == BU_OK)
        status = run_interior(&lp, cpu, task, error);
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

/* Netlib's problems take 15 to 50 steps. The second is the seconds of a step's vectors and of the
 * crossover's share, for each variable and each entry of A. */
static const double TYPICAL_STEPS = 30, PLACE_S = 4e-8;

double barrier_least_seconds(const lp_problem *p)
{
    return TYPICAL_STEPS * PLACE_S * (3 * (double)(p->m + p->n) + (double)p->start[p->n] / 2);
}

double barrier_expected_seconds(const scaled_model *lp)
{
    return barrier_least_seconds(lp->problem) + TYPICAL_STEPS * normal_expected_seconds(lp);
}
