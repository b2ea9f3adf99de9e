#include "solve/stage/log.h"

#include <stdarg.h>

const char *const heuristic_names[HEURISTICS] = {[BOUND_FLIPPING] = "bound-flipping",
                                                 [PERTURBATION] = "perturbation",
                                                 [PIVOT_CHECK] = "pivot-check",
                                                 [LP_REFINEMENT] = "lp-refinement",
                                                 [CAREFUL_RESTART] = "careful-restart",
                                                 [BIG_M_REPAIR] = "big-m-repair",
                                                 [FAR_BOUND_RESET] = "far-bound-reset",
                                                 [SIFTING_TRIAL] = "sifting-trial",
                                                 [WARM_SIFTING] = "warm-sifting",
                                                 [SAMPLING] = "sampling",
                                                 [TURN_TO_BARRIER] = "turn-to-barrier",
                                                 [SINGLE_PRECISION] = "single-precision",
                                                 [CORRECTORS] = "correctors",
                                                 [CONSTRAINT_REDUCTION] = "constraint-reduction",
                                                 [BARRIER_PERTURBATION] = "barrier-perturbation",
                                                 [SPARSE_CHOLESKY] = "sparse-cholesky",
                                                 [DUAL_PHASE_ONE] = "dual-phase-1",
                                                 [SPARSE_ROWS_FIRST] = "sparse-rows-first"};

enum { LONGEST_LINE = 1024 };

void log_line(const solve_log *log, const char *format, ...)
{
    if (!log->write)
        return;
    char line[LONGEST_LINE];
    va_list arguments;
    va_start(arguments, format);
    format_list(line, sizeof line, format, arguments);
    va_end(arguments);
    log->write(line, log->user);
}

log_mark log_begin(const solve_task *task)
{
    const lp_outcome *so_far = task->run.outcome;
    return (log_mark){task->log.write ? now_seconds() : 0, so_far->iterations,
                      so_far->barrier_steps, *task->heuristics};
}

static short_text counted(int64_t count, const char *noun)
{
    return format_short("%ld %s%s", (long)count, noun, count == 1 ? "" : "s");
}

static void write_ending(const solve_task *task, const log_mark *since, int depth, const char *name,
                         const char *ending)
{
    if (!task->log.write)
        return;
    const lp_outcome *now = task->run.outcome;
    char steps[LONGEST_LINE] = "", uses[LONGEST_LINE] = "";
    if (now->barrier_steps > since->barrier_steps)
        format_into(steps, sizeof steps, "%s and ",
                    counted(now->barrier_steps - since->barrier_steps, "barrier step").text);
    for (int h = 0; h < HEURISTICS; h++) {
        const int64_t count = task->heuristics->uses[h] - since->heuristics.uses[h];
        if (count)
            append_to(uses, sizeof uses, "%s%s %ld", *uses ? ", " : "; used ", heuristic_names[h],
                      (long)count);
    }
    log_line(&task->log, "%*s%s: %s, %s; %s%s in %s; %s%s", 2 * depth, "", name,
             counted(task->problem->m, "row").text, counted(task->problem->n, "column").text, steps,
             counted(now->iterations - since->pivots, "pivot").text,
             format_seconds(now_seconds() - since->seconds).text, ending, uses);
}

void log_stage(const solve_task *task, const log_mark *since, const char *name, const char *ending)
{
    write_ending(task, since, task->depth, name, ending);
}

void log_part(const solve_task *task, const log_mark *since, const char *name, const char *ending)
{
    write_ending(task, since, task->depth + 1, name, ending);
}

const char *log_verdict(const lp_outcome *outcome, bu_error *buffer)
{
    if (outcome->verdict == LP_RUNNING)
        return "no verdict";
    if (is_limit(outcome->verdict))
        return outcome->reason;
    set_error(buffer, BU_OK, "%s%s%s", lp_verdict_names[outcome->verdict],
              *outcome->reason ? ": " : "", outcome->reason);
    return buffer->message;
}
