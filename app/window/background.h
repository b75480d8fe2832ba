/* Long work that a screen starts, one task at a time on a thread of its own, and its progress
 * dialog. The screen gets no input meanwhile, so the task may read the screen's state. Clicks and
 * keys that come before the user could have noticed the dialog are kept for the screen. */
#pragma once

#include "app/window/navigation.h"
#include "base/job.h"

struct background_task {
    const char *title;
    bool cancellable;
    job_work *work;
    void *context;
    /* Both are called on the main thread. A failure gets a message, unless `failed` is given and
     * returns true. */
    void (*succeeded)(void *context);
    bool (*failed)(void *context, const struct error *error);
};

/* What a job has done so far. A zeroed struct is ready for any job. */
struct training_watch {
    struct learning_curve curve; /* with no points until a network has made a pass */
    double fraction;             /* counts the passes of unfinished networks too */

    /* Where the pace is measured from. */
    tick_t job_started, since;
    double from, reported;
    const char *activity;
};

struct background {
    struct navigation *navigation;

    /* Private. */
    struct background_task task;
    struct job job;
    struct training_watch watch;
    bool dialog_drawn;
    tick_t noticed; /* input after this is meant for the dialog; or INT64_MAX */
};

static inline bool background_is_busy(const struct background *background)
{
    return background->job.active;
}

/* Does nothing while another task is running. */
void background_start(struct background *background, struct background_task task);

/* If the task has ended, calls its `succeeded` or shows its failure. With `wait`, waits for it. */
void background_collect(struct background *background, bool wait);

void background_draw(struct background *background);
void background_cancel(struct background *background);

/* Cancels the task and waits for it, calling nothing. */
void background_destroy(struct background *background);
