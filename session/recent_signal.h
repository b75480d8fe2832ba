/* Follows a device's ring from a run's first sample, to place cues on samples while the run lasts.
 * It fits the clock as the journal's reader does, but to the samples so far. For one thread. */
#pragma once

#include "device/device.h"
#include "device/sample_clock.h"

struct recent_signal {
    struct sample_ring *ring;
    struct stream_format format;
    struct sample_clock clock;
    uint64_t first_cursor, cursor;
    struct sample_stamp last; /* its index is -1 before the first sample */
};

void recent_signal_init(struct recent_signal *signal, struct device *device, uint64_t cursor);

/* Takes note of the samples that have come since the last call. */
bool recent_signal_follow(struct recent_signal *signal, struct error *error);

/* The index of the sample that arrives at `when`. Needs a first sample. */
int64_t recent_signal_index_at(const struct recent_signal *signal, tick_t when);

/* Fills a zeroed recording with the samples from about index `from` to the latest, with any lost
 * ones filled in. `first` gets the index of its sample 0, which is `from` or less if the run has
 * those. Destroy the recording even after a failure. */
bool recent_signal_copy(const struct recent_signal *signal, int64_t from,
                        struct recording *recording, int64_t *first, struct error *error);

void recent_signal_destroy(struct recent_signal *signal);
