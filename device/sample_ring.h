/* The latest samples, for any number of readers with a cursor each. Thread-safe.
 *
 * The writer never waits. A reader that falls a whole ring behind (256 s at 256 Hz) loses the
 * oldest samples, and sees that as a skip in their indices. */
#pragma once

#include "base/os/threads.h"
#include "device/stream.h"

enum { RING_SAMPLES = 65536 };

struct sample_stamp {
    int64_t index;
    tick_t arrival;
};

struct sample_ring {
    struct mutex lock;
    size_t channel_count;
    struct sample_stamp *stamps;
    float *values;
    struct motion_reading *motions;
    uint64_t written; /* ever; the cursor of the next sample */
};

bool sample_ring_init(struct sample_ring *ring, size_t channel_count, struct error *error);
void sample_ring_push(struct sample_ring *ring, const struct sample *sample);
uint64_t sample_ring_written(struct sample_ring *ring);

/* Copies up to `most` samples from `*cursor` on, and moves the cursor past them. `values` takes
 * `most` × channel_count, a sample at a time. Returns how many. */
size_t sample_ring_read(struct sample_ring *ring, uint64_t *cursor, size_t most,
                        struct sample_stamp *stamps, float *values);

/* The same, with the motion that came with each sample. */
size_t sample_ring_read_with_motion(struct sample_ring *ring, uint64_t *cursor, size_t most,
                                    struct sample_stamp *stamps, float *values,
                                    struct motion_reading *motions);

struct ring_loss {
    int64_t received, lost, longest_gap; /* samples */
};

/* Counts the samples that arrived between two times, and the whole of each gap that reaches
 * between them. False until a sample has arrived after `to`. */
bool sample_ring_loss(struct sample_ring *ring, double rate, tick_t from, tick_t to,
                      struct ring_loss *loss);

void sample_ring_destroy(struct sample_ring *ring);
