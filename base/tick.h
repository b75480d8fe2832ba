/* The one type for host time: nanoseconds on the monotonic clock. */
#pragma once

#include <math.h>
#include <stdint.h>

typedef int64_t tick_t;

#define TICK_MILLISECOND INT64_C(1000000)
#define TICK_SECOND INT64_C(1000000000)

static inline tick_t tick_from_seconds(double seconds)
{
    return llround(seconds * (double)TICK_SECOND);
}

static inline double tick_to_seconds(tick_t ticks)
{
    return (double)ticks / (double)TICK_SECOND;
}
