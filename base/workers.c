#include "base/workers.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/os/threads.h"

struct batch {
    worker_job *job;
    void *context;
    size_t count;
    atomic_size_t next_job;
    atomic_int next_worker;
    atomic_bool failed;
    struct error *error; /* written by the first job to fail */
};

int workers_count(int threads)
{
    int wanted = threads > 0 ? threads : core_count();
    return MIN(wanted, WORKERS_MAX);
}

static void *work(void *argument)
{
    struct batch *batch = argument;
    int worker = batch->next_worker++;
    struct error error;
    for (size_t index; !batch->failed && (index = batch->next_job++) < batch->count;) {
        if (!batch->job(batch->context, index, worker, &error) &&
            !atomic_exchange(&batch->failed, true)) {
            *batch->error = error;
        }
    }
    return NULL;
}

bool workers_run(int threads, size_t count, worker_job *job, void *context, struct error *error)
{
    struct batch batch = {.job = job, .context = context, .count = count, .error = error};
    struct thread helpers[WORKERS_MAX];
    size_t wanted = MIN((size_t)workers_count(threads), count);
    size_t started = 0;
    /* A thread that cannot start only makes the batch slower. */
    while (started + 1 < wanted &&
           thread_start(&helpers[started], NULL, work, &batch, &(struct error){0})) {
        started++;
    }
    work(&batch);
    for (size_t i = 0; i < started; i++) {
        thread_join(helpers[i]);
    }
    return !batch.failed;
}
