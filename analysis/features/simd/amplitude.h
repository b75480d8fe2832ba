/* The plain statistics that `linear` and `clayton` share. */
#pragma once

#include "analysis/features/simd/window.h"

#define amplitude_names VARIANT(amplitude_names)
#define amplitude_measure VARIANT(amplitude_measure)

enum {
    AMPLITUDE_MEAN,
    AMPLITUDE_ABS_MEAN,
    AMPLITUDE_SD,
    AMPLITUDE_SUM,
    AMPLITUDE_VARIANCE,
    AMPLITUDE_MAX,
    AMPLITUDE_ABS_MAX,
    AMPLITUDE_MIN,
    AMPLITUDE_ABS_MIN,
    AMPLITUDE_MAX_PLUS_MIN,
    AMPLITUDE_MAX_MINUS_MIN,
    AMPLITUDE_COUNT,
};

extern const char *const amplitude_names[AMPLITUDE_COUNT];

/* Centres the window and sets its first AMPLITUDE_COUNT values. */
void amplitude_measure(struct simd_window *window);
