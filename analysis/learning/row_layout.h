/* How the columns of a row are arranged, for the stages that read a row as more than a list. */
#pragma once

#include <stddef.h>

enum { PLACED_CHANNELS_MAX = 128 };

/* The columns run by channel, then by window, then by value. */
struct row_layout {
    size_t columns; /* a stage that is given any other number must ignore the layout */
    size_t channels, windows;
    double rate; /* Hz, if the values are samples; otherwise 0 */
    /* The channels with a standard position, on the map of eeg/montage.h. */
    struct placed_channel {
        size_t channel;
        double x, y;
    } placed[PLACED_CHANNELS_MAX];
    size_t placed_count;
};
