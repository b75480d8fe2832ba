#include "device/timebase.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/threads.h"

static tick_t now_while_locked(const struct timebase *timebase)
{
    return timebase->stepped ? timebase->stepped_now : tick_now() + timebase->offset;
}

tick_t timebase_now(struct timebase *timebase)
{
    mutex_lock(&timebase->lock);
    tick_t now = now_while_locked(timebase);
    mutex_unlock(&timebase->lock);
    return now;
}

bool timebase_is_stepped(struct timebase *timebase)
{
    mutex_lock(&timebase->lock);
    bool stepped = timebase->stepped;
    mutex_unlock(&timebase->lock);
    return stepped;
}

void timebase_step_to(struct timebase *timebase, tick_t when)
{
    mutex_lock(&timebase->lock);
    tick_t now = now_while_locked(timebase);
    timebase->stepped_now = MAX(now, when);
    timebase->stepped = true;
    condition_signal(&timebase->changed);
    mutex_unlock(&timebase->lock);
}

void timebase_release(struct timebase *timebase)
{
    mutex_lock(&timebase->lock);
    if (timebase->stepped) {
        timebase->offset = timebase->stepped_now - tick_now();
        timebase->stepped = false;
    }
    mutex_unlock(&timebase->lock);
}

void timebase_pause(struct timebase *timebase, tick_t seen)
{
    tick_t deadline = tick_now() + 15 * TICK_MILLISECOND;
    mutex_lock(&timebase->lock);
    while (!(timebase->stepped && timebase->stepped_now > seen) &&
           condition_wait_until(&timebase->changed, &timebase->lock, deadline)) {
    }
    mutex_unlock(&timebase->lock);
}

void timebase_note_reached(struct timebase *timebase, tick_t when)
{
    mutex_lock(&timebase->lock);
    timebase->reached = when;
    condition_signal(&timebase->changed);
    mutex_unlock(&timebase->lock);
}

bool timebase_await_source(struct timebase *timebase)
{
    tick_t deadline = tick_now() + 100 * TICK_MILLISECOND;
    mutex_lock(&timebase->lock);
    while (timebase->reached < timebase->stepped_now &&
           condition_wait_until(&timebase->changed, &timebase->lock, deadline)) {
    }
    bool caught_up = timebase->reached >= timebase->stepped_now;
    mutex_unlock(&timebase->lock);
    return caught_up;
}
