#include "tableau/crew.h"

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>

struct hand {
    pthread_t thread;
    sem_t go, done;
    slice *slice;
    const slice_job *job; /* NULL: leave */
};

/* A pivot takes less time than waking a thread does, so each waits awake for a while first. */
static void wait_for(sem_t *signal)
{
    enum { SPINS = 200 };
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
    struct hand *h = context;
    for (wait_for(&h->go); h->job; wait_for(&h->go)) {
        slice_run(h->slice, h->job);
        sem_post(&h->done);
    }
    return NULL;
}

bu_status crew_start(crew *c, bu_error *error)
{
    c->hands = calloc(MOST_SLICES, sizeof *c->hands);
    if (!c->hands)
        return OUT_OF_MEMORY(error);
    for (; c->started + 1 < c->count; c->started++) {
        struct hand *h = &c->hands[c->started];
        h->slice = &c->slices[c->started + 1];
        if (sem_init(&h->go, 0, 0) != 0 || sem_init(&h->done, 0, 0) != 0 ||
            pthread_create(&h->thread, NULL, work, h) != 0)
            return FAIL(error, BU_FAILED, "cannot start a thread for %s",
                        h->slice->pool.device->name);
    }
    return BU_OK;
}

void crew_run(crew *c, const slice_job *job)
{
    for (struct hand *h = c->hands; h < c->hands + c->started; h++) {
        h->job = job;
        if (slice_takes(h->slice, job))
            sem_post(&h->go);
    }
    if (c->count && slice_takes(c->slices, job))
        slice_run(c->slices, job);
    for (struct hand *h = c->hands; h < c->hands + c->started; h++)
        if (slice_takes(h->slice, job))
            wait_for(&h->done);
}

void crew_destroy(crew *c)
{
    for (int i = 0; i < c->started; i++) {
        c->hands[i].job = NULL;
        sem_post(&c->hands[i].go);
        pthread_join(c->hands[i].thread, NULL);
    }
    for (int i = 0; i < c->count; i++)
        slice_destroy(&c->slices[i]);
    free(c->hands);
    free(c->slices);
}
