#include "device/timebase.h"

#include "base/memory.h"
#include "base/os/platform.h"
#include "base/os/threads.h"

void timebase_init(struct timebase *timebase)
{
    *timebase = (struct timebase){0};
    pthread_mutex_init(&timebase->lock, NULL);
    condition_init(&timebase->changed);
}

static tick_t now_while_locked(const struct timebase *timebase)
{
    return timebase->stepped ? timebase->stepped_now : tick_now() + timebase->offset;
}

tick_t timebase_now(struct timebase *timebase)
{
    pthread_mutex_lock(&timebase->lock);
    tick_t now = now_while_locked(timebase);
    pthread_mutex_unlock(&timebase->lock);
    return now;
}

void timebase_step_to(struct timebase *timebase, tick_t when)
{
    pthread_mutex_lock(&timebase->lock);
    tick_t now = now_while_locked(timebase);
    timebase->stepped_now = MAX(now, when);
    timebase->stepped = true;
    pthread_cond_broadcast(&timebase->changed);
    pthread_mutex_unlock(&timebase->lock);
}

void timebase_release(struct timebase *timebase)
{
    pthread_mutex_lock(&timebase->lock);
    if (timebase->stepped) {
        timebase->offset = timebase->stepped_now - tick_now();
        timebase->stepped = false;
    }
    pthread_mutex_unlock(&timebase->lock);
}

void timebase_pause(struct timebase *timebase, tick_t seen)
{
    tick_t deadline = tick_now() + 15 * TICK_MILLISECOND;
    pthread_mutex_lock(&timebase->lock);
    while (!(timebase->stepped && timebase->stepped_now > seen) &&
           condition_wait_until(&timebase->changed, &timebase->lock, deadline)) {
    }
    pthread_mutex_unlock(&timebase->lock);
}

void timebase_note_reached(struct timebase *timebase, tick_t when)
{
    pthread_mutex_lock(&timebase->lock);
    timebase->reached = when;
    pthread_cond_broadcast(&timebase->changed);
    pthread_mutex_unlock(&timebase->lock);
}

bool timebase_await_source(struct timebase *timebase)
{
    tick_t deadline = tick_now() + 100 * TICK_MILLISECOND;
    pthread_mutex_lock(&timebase->lock);
    while (timebase->reached < timebase->stepped_now &&
           condition_wait_until(&timebase->changed, &timebase->lock, deadline)) {
    }
    bool caught_up = timebase->reached >= timebase->stepped_now;
    pthread_mutex_unlock(&timebase->lock);
    return caught_up;
}

void timebase_destroy(struct timebase *timebase)
{
    pthread_cond_destroy(&timebase->changed);
    pthread_mutex_destroy(&timebase->lock);
}
