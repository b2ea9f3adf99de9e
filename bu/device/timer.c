#include "bu/device/timer.h"

#include <string.h>

timer bu_timer_for(bu_device *device, const bu_options *options)
{
    return (timer){.device = device,
                   .next_device = device,
                   .times_steps = options->time_steps && !options->untimed,
                   .is_off = options->untimed != 0};
}

static void mark(timer *t, section in, int step)
{
    if (t->is_off)
        return;
    t->marks[t->mark_count].in = in;
    t->marks[t->mark_count].step = step;
    t->device->ops->mark(t->device, t->mark_count++);
}

static void close_step(timer *t)
{
    if (t->in_step)
        t->device->ops->label(t->device, NULL);
    t->in_step = false;
}

void bu_timer_collect(timer *t)
{
    for (int i = 0; i + 1 < t->mark_count; i++) {
        if (t->marks[i].in == IDLE)
            continue;
        double seconds = t->device->ops->between(t->device, i, i + 1);
        t->seconds[t->marks[i].in] += seconds;
        if (t->marks[i].step >= 0)
            t->steps[t->marks[i].step].seconds += seconds;
    }
    t->mark_count = 0;
}

void bu_timer_begin(timer *t, section which)
{
    if (t->mark_count > BU_MARKS / 2 || t->next_device != t->device)
        bu_timer_collect(t);
    t->device = t->next_device;
    t->current = t->paused ? IDLE : which;
    t->callers_gpu = t->device->ops->make_current(t->device, BU_OWN_DEVICE);
    if (t->times_steps && t->current != IDLE)
        t->device->ops->hold(t->device);
    if (bu_timer_is_in_solve(t))
        bu_timer_step(t, "", 0, 0); /* until the scheme names one */
    else if (!t->paused)
        mark(t, t->current, -1);
}

/* The step's index, or -1 when the table is full. */
static int find_step(timer *t, const char *name)
{
    static const char *const solves[SECTIONS] = {[FTRAN] = "ftran", [BTRAN] = "btran"};
    const char *solve = t->times_solves ? solves[t->current] : NULL;
    for (int i = 0; i < t->step_count; i++)
        if (t->steps[i].solve == solve && strcmp(t->steps[i].name, name) == 0)
            return i;
    if (t->step_count == MOST_STEPS)
        return -1;
    t->steps[t->step_count] =
        (bu_step_stats){.size = sizeof(bu_step_stats), .name = name, .solve = solve};
    return t->step_count++;
}

void bu_timer_step(timer *t, const char *name, double bytes, double flops)
{
    if (t->current == IDLE)
        return;
    close_step(t);
    t->device->ops->label(t->device, name);
    t->in_step = true;
    int step = t->times_steps ? find_step(t, name) : -1;
    if (step < 0)
        return;
    t->steps[step].calls++;
    t->steps[step].bytes += bytes;
    t->steps[step].flops += flops;
    if (t->mark_count + 2 >= BU_MARKS) {
        mark(t, IDLE, -1);
        bu_timer_collect(t);
    }
    mark(t, t->current, step);
}

void bu_timer_end(timer *t)
{
    if (!t->paused)
        mark(t, IDLE, -1);
    close_step(t);
    t->current = IDLE;
    t->device->ops->make_current(t->device, t->callers_gpu);
}

void bu_timer_clear(timer *t)
{
    *t = (timer){.device = t->device,
                 .next_device = t->next_device,
                 .times_steps = t->times_steps,
                 .times_solves = t->times_solves,
                 .is_off = t->is_off};
}
