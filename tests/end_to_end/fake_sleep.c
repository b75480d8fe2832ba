/* Preloaded into Sotto and the fake dongle, it moves the clocks as a system sleep does, with no
 * wait: CLOCK_BOOTTIME jumps by the sleep's length, and CLOCK_MONOTONIC does not. */
#include <dlfcn.h>
#include <time.h>

#include "tests/end_to_end/photodiode.h"

static const struct photodiode *shared;
static int (*real_gettime)(clockid_t, struct timespec *);
static int (*real_nanosleep)(clockid_t, int, const struct timespec *, struct timespec *);

static void find_functions(void)
{
    if (!real_nanosleep) {
        *(void **)&real_gettime = dlsym(RTLD_NEXT, "clock_gettime");
        *(void **)&real_nanosleep = dlsym(RTLD_NEXT, "clock_nanosleep");
    }
}

__attribute__((constructor)) static void start(void)
{
    find_functions();
    shared = photodiode_open();
}

static struct timespec moved(clockid_t clock, struct timespec time, int direction)
{
    tick_t asleep = shared && clock == CLOCK_BOOTTIME ? shared->asleep : 0;
    tick_t ticks = time.tv_sec * TICK_SECOND + time.tv_nsec + direction * asleep;
    ticks = ticks < 0 ? 0 : ticks;
    return (struct timespec){ticks / TICK_SECOND, ticks % TICK_SECOND};
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
int clock_gettime(clockid_t clock, struct timespec *now)
{
    find_functions();
    int result = real_gettime(clock, now);
    *now = moved(clock, *now, 1);
    return result;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *until, struct timespec *left)
{
    find_functions();
    struct timespec real = flags & TIMER_ABSTIME ? moved(clock, *until, -1) : *until;
    return real_nanosleep(clock, flags, &real, left);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
