/* The time that sources and cues share. It follows tick_now, except while a simulated or
 * replayed session is fast-forwarded: then it moves only when stepped, so that labels stay exact
 * however fast or slow the computer is. Thread-safe; a zeroed struct is ready. */
#pragma once

#include <stdbool.h>

#include "base/os/threads.h"
#include "base/tick.h"

struct timebase {
    struct mutex lock;
    struct condition changed;
    bool stepped;
    tick_t stepped_now;
    tick_t offset;  /* ahead of tick_now, when not stepped */
    tick_t reached; /* the source has delivered everything up to here */
};

tick_t timebase_now(struct timebase *timebase);
bool timebase_is_stepped(struct timebase *timebase);

/* Stops following the clock, and moves on to `when` unless that is past. */
void timebase_step_to(struct timebase *timebase, tick_t when);

/* Follows the clock again, from the present time. */
void timebase_release(struct timebase *timebase);

/* For sources: sleeps a few milliseconds, or until a step passes `seen`. */
void timebase_pause(struct timebase *timebase, tick_t seen);

/* The device thread reports how far it is; whoever steps waits for that, for at most 0.1 s. */
void timebase_note_reached(struct timebase *timebase, tick_t when);
bool timebase_await_source(struct timebase *timebase);
