/* Times the calls on a basis, and the steps of its updates, by the device's own clock.
 * Marks are queued like any operation and read much later, so timing adds no waiting. While a
 * call is timed, its device is the thread's current one. */
#ifndef BU_DEVICE_TIMER_H
#define BU_DEVICE_TIMER_H

#include "bu/device/table.h"

enum { MOST_STEPS = 32 };

typedef enum section { IDLE, UPDATE, FTRAN, BTRAN, PRICING, REFACTORISE, SECTIONS } section;

typedef struct timer {
    bu_device *device;
    bu_device *next_device; /* takes its place when the next section begins */
    bool times_steps, times_solves, paused;
    bool is_off; /* then it only names the steps for a profiler */
    double seconds[SECTIONS];
    bu_step_stats steps[MOST_STEPS];
    int step_count;
    struct {
        section in;
        int step;
    } marks[BU_MARKS]; /* what began at each mark; step -1 is none */
    int mark_count;
    section current;
    bool in_step;
    int callers_gpu;
} timer;

BU_API timer bu_timer_for(bu_device *device, const bu_options *options);

/* Whether a solve is running whose steps are to be timed. */
static inline bool bu_timer_is_in_solve(const timer *t)
{
    return t->times_solves && (t->current == FTRAN || t->current == BTRAN);
}

BU_API void bu_timer_begin(timer *t, section which);
BU_API void bu_timer_step(timer *t, const char *name, double bytes, double flops);
BU_API void bu_timer_end(timer *t);

/* Brings the totals up to date. Call it between sections. */
BU_API void bu_timer_collect(timer *t);
BU_API void bu_timer_clear(timer *t);

#endif
