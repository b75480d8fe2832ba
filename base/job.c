#include "base/job.h"

#include "base/os/clock.h"
#include "base/os/threads.h"

static void *run(void *argument)
{
    struct job *job = argument;
    job->ok = job->work(job->context, &job->progress, &job->error);
    job->finished = true;
    return NULL;
}

void job_start(struct job *job, job_work *work, void *context)
{
    *job = (struct job){.active = true, .started = tick_now(), .work = work, .context = context};
    job->threaded = thread_start(&job->thread, "job", run, job, &(struct error){0});
    if (!job->threaded) {
        run(job);
    }
}

bool job_collect(struct job *job, bool wait)
{
    if (!job->active || !(wait || job->finished)) {
        return false;
    }
    if (job->threaded) {
        thread_join(job->thread);
    }
    job->active = false;
    return true;
}
