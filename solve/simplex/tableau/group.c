#include "solve/simplex/tableau/group.h"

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
        slice_run(t->slice, t->job);
        sem_post(&t->done);
    }
    return NULL;
}

bu_status group_start(slice_group *g, bu_error *error)
{
    g->threads = calloc(MOST_SLICES, sizeof *g->threads);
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

void group_run(slice_group *g, const slice_job *job)
{
    for (struct slice_thread *t = g->threads; t < g->threads + g->started; t++) {
        t->job = job;
        if (slice_takes(t->slice, job))
            sem_post(&t->go);
    }
    if (g->count && slice_takes(g->slices, job))
        slice_run(g->slices, job);
    for (struct slice_thread *t = g->threads; t < g->threads + g->started; t++)
        if (slice_takes(t->slice, job))
            wait_for(&t->done);
}

void group_destroy(slice_group *g)
{
    for (int i = 0; i < g->started; i++) {
        g->threads[i].job = NULL;
        sem_post(&g->threads[i].go);
        pthread_join(g->threads[i].thread, NULL);
    }
    for (int i = 0; i < g->count; i++)
        slice_destroy(&g->slices[i]);
    free(g->threads);
    free(g->slices);
}
