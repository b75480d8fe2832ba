/* The inner loop that cutter.c drives: filter_zero_phase on a group of channels at once. */
#pragma once

#include "analysis/numerics/vector_level.h"
#include "analysis/preprocessing/filter.h"

/* In the layout of the loop that made it. A zeroed struct is empty; release `samples` with free().
 */
struct filtered_channels {
    void *samples;
    size_t capacity;
};

struct channel_filter {
    size_t width; /* the most channels a call */

    /* Filters `length` samples, at least one, from `start` in each of `count` channels. */
    bool (*run)(struct filtered_channels *filtered, const struct filter *filter,
                const float *const *channels, size_t count, size_t start, size_t length,
                struct error *error);

    /* Copies a stretch of the result, counted from its start, to `count` rows of `length`. */
    void (*copy)(float *rows, size_t count, const struct filtered_channels *filtered, size_t start,
                 size_t length);
};

extern const struct channel_filter VARIANT_NAMES(channel_filter);
