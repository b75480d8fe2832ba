/* What the depthwise layer shares with the filter bank. */
#pragma once

#include "analysis/learning/networks/layer.h"

/* The zeros before a signal that keep its length through a filter. The rest come after it. */
static inline size_t leading_zeros(size_t taps)
{
    return (taps - 1) / 2;
}

/* Copies one trial of shape `in` to `padded`, which has `taps` - 1 more steps and may have more
 * channels. All else is zero. */
void pad_signal(float *padded, size_t channels, const float *signal, struct shape in, size_t before,
                size_t taps);
