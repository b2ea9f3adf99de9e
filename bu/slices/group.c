#include "bu/slices/group.h"

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>

struct slice_thread {
    pthread_t thread;
    sem_t go, done;
    slice *slice;
    const slice_job *job; /* NULL: leave */
};

/* A pivot takes less time than waking a thread does, so each waits awake for a while first. */
static void wait_for(sem_t *signal)
{
    enum { SPINS = 200 }; /* which take about as long as a wake-up would */
    for (int i = 0; i < SPINS; i++) {
        if (sem_trywait(signal) == 0)
            return;
        sched_yield();
    }
    while (sem_wait(signal) != 0)
        continue;
}

static void *work(void *context)
{
    struct slice_thread *t = context;
    for (wait_for(&t->go); t->job; wait_for(&t->go)) {
        bu_slice_run(t->slice, t->job);
        sem_post(&t->done);
    }
    return NULL;
}

static bu_status start_threads(slice_group *g, bu_error *error)
{
    g->threads = calloc(BU_MOST_DEVICES, sizeof *g->threads);
    if (!g->threads)
        return OUT_OF_MEMORY(error);
    for (; g->started + 1 < g->count; g->started++) {
        struct slice_thread *t = &g->threads[g->started];
        t->slice = &g->slices[g->started + 1];
        if (sem_init(&t->go, 0, 0) != 0 || sem_init(&t->done, 0, 0) != 0 ||
            pthread_create(&t->thread, NULL, work, t) != 0)
            return FAIL(error, BU_FAILED, "cannot start a thread for %s",
                        t->slice->pool.device->name);
    }
    return BU_OK;
}

static bu_status open_devices(slice_group *g, const bu_options *options, bu_error *error)
{
    g->slices = calloc(BU_MOST_DEVICES, sizeof *g->slices);
    g->requests = calloc(BU_MOST_DEVICES, sizeof *g->requests);
    if (!g->slices || !g->requests)
        return OUT_OF_MEMORY(error);
    TRY(bu_device_find(options->device, error));
    for (const char *rest = options->device ? options->device : "auto"; rest; g->count++) {
        const short_text name = next_device_name(&rest);
        bu_options one = *options;
        one.device = name.text;
        g->requests[g->count] = device_request_of(&one);
        TRY(device_borrow(&one, &g->slices[g->count].pool.device, error));
        g->slices[g->count].pool.device->counts = (bu_counts){0};
    }
    return BU_OK;
}

static void drop_empty(slice_group *g)
{
    int kept = 0;
    for (int i = 0; i < g->count; i++) {
        if (g->slices[i].rows && g->slices[i].cols) {
            g->requests[kept] = g->requests[i];
            g->slices[kept++] = g->slices[i];
        } else {
            device_give_back(&g->requests[i], g->slices[i].pool.device);
        }
    }
    g->count = kept;
}

bu_status bu_group_create(slice_group *g, layout *plan, const bu_options *options, bu_error *error)
{
    TRY(open_devices(g, options, error));
    TRY(lay_out_slices(g, plan, options->gpu_share, error));
    drop_empty(g);
    for (int i = 0; i < g->count; i++)
        TRY(bu_slice_create(&g->slices[i], plan->delay, options, error));
    return start_threads(g, error);
}

const bu_error *bu_group_run(slice_group *g, const slice_job *job)
{
    for (struct slice_thread *t = g->threads; t < g->threads + g->started; t++) {
        t->job = job;
        if (bu_slice_takes(t->slice, job))
            sem_post(&t->go);
    }
    if (g->count && bu_slice_takes(g->slices, job))
        bu_slice_run(g->slices, job);
    for (struct slice_thread *t = g->threads; t < g->threads + g->started; t++)
        if (bu_slice_takes(t->slice, job))
            wait_for(&t->done);
    for (const slice *s = g->slices; s < g->slices + g->count; s++)
        if (s->pool.device->error.status != BU_OK)
            return &s->pool.device->error;
    return NULL;
}

void bu_group_add_up(const slice_group *g, const slice_job *job, int64_t length, real *y)
{
    const bool by_rows = job->task == SLICE_MULTIPLY;
    memset(y, 0, (size_t)(job->count * length) * sizeof *y);
    for (const slice *s = g->slices; s < g->slices + g->count; s++) {
        const int64_t own = by_rows ? s->rows : s->cols;
        for (int64_t v = 0; v < job->count; v++) {
            real *part = y + v * length + (by_rows ? s->first_row : s->first_column);
            for (int64_t k = 0; k < own; k++)
                part[k] += s->partial[v * own + k];
        }
    }
}

bu_counts bu_group_take_counts(slice_group *g)
{
    bu_counts total = {0};
    for (slice *s = g->slices; s < g->slices + g->count; s++) {
        add_counts(&total, s->pool.device->counts);
        s->pool.device->counts = (bu_counts){0};
    }
    return total;
}

void bu_group_destroy(slice_group *g)
{
    for (int i = 0; i < g->started; i++) {
        g->threads[i].job = NULL;
        sem_post(&g->threads[i].go);
        pthread_join(g->threads[i].thread, NULL);
    }
    for (int i = 0; i < g->count; i++) {
        bu_slice_release(&g->slices[i]);
        device_give_back(&g->requests[i], g->slices[i].pool.device);
    }
    free(g->requests);
    free(g->threads);
    free(g->slices);
}
