/* Long work on a thread of its own. A zeroed job is idle. */
#pragma once

#include "base/os/threads.h"
#include "base/progress.h"
#include "base/tick.h"

typedef bool job_work(void *context, struct progress *progress, struct error *error);

struct job {
    bool active;
    tick_t started;
    struct progress progress;
    /* The outcome, once job_collect has returned true. */
    bool ok;
    struct error error;

    /* Private. */
    job_work *work;
    void *context;
    struct thread thread;
    bool threaded;
    atomic_bool finished;
};

/* If no thread can be had, the work is done before this returns: saving must not depend on one. */
void job_start(struct job *job, job_work *work, void *context);

/* True once, when the work has ended. With `wait`, waits for that. */
bool job_collect(struct job *job, bool wait);
