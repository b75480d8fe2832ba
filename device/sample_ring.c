#include "device/sample_ring.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/os/libc.h"

bool sample_ring_init(struct sample_ring *ring, size_t channel_count, struct error *error)
{
    *ring = (struct sample_ring){.channel_count = channel_count};
    ring->stamps = allocate(RING_SAMPLES, sizeof *ring->stamps, error);
    ring->values = allocate(RING_SAMPLES * channel_count, sizeof *ring->values, error);
    ring->motions = allocate(RING_SAMPLES, sizeof *ring->motions, error);
    if (!ring->stamps || !ring->values || !ring->motions) {
        return false;
    }
    /* Claims every page now, so that a run cannot run out of memory halfway. */
    memory_touch(ring->stamps, RING_SAMPLES * sizeof *ring->stamps);
    memory_touch(ring->values, RING_SAMPLES * channel_count * sizeof *ring->values);
    memory_touch(ring->motions, RING_SAMPLES * sizeof *ring->motions);
    return true;
}

void sample_ring_push(struct sample_ring *ring, const struct sample *sample)
{
    mutex_lock(&ring->lock);
    size_t slot = ring->written++ % RING_SAMPLES;
    ring->stamps[slot] = (struct sample_stamp){sample->index, sample->arrival};
    ring->motions[slot] = sample->telemetry.motion;
    memcpy(ring->values + slot * ring->channel_count, sample->values,
           ring->channel_count * sizeof(float));
    mutex_unlock(&ring->lock);
}

uint64_t sample_ring_written(struct sample_ring *ring)
{
    mutex_lock(&ring->lock);
    uint64_t written = ring->written;
    mutex_unlock(&ring->lock);
    return written;
}

size_t sample_ring_read(struct sample_ring *ring, uint64_t *cursor, size_t most,
                        struct sample_stamp *stamps, float *values)
{
    return sample_ring_read_with_motion(ring, cursor, most, stamps, values, NULL);
}

size_t sample_ring_read_with_motion(struct sample_ring *ring, uint64_t *cursor, size_t most,
                                    struct sample_stamp *stamps, float *values,
                                    struct motion_reading *motions)
{
    mutex_lock(&ring->lock);
    if (ring->written - *cursor > RING_SAMPLES) {
        *cursor = ring->written - RING_SAMPLES;
    }
    size_t count = (size_t)MIN(ring->written - *cursor, most);
    for (size_t i = 0; i < count; i++) {
        size_t slot = (*cursor)++ % RING_SAMPLES;
        stamps[i] = ring->stamps[slot];
        if (motions) {
            motions[i] = ring->motions[slot];
        }
        memcpy(values + i * ring->channel_count, ring->values + slot * ring->channel_count,
               ring->channel_count * sizeof(float));
    }
    mutex_unlock(&ring->lock);
    return count;
}

bool sample_ring_loss(struct sample_ring *ring, double rate, tick_t from, tick_t to,
                      struct ring_loss *loss)
{
    *loss = (struct ring_loss){0};
    mutex_lock(&ring->lock);
    uint64_t oldest = ring->written - MIN(ring->written, RING_SAMPLES);
    bool known = ring->written > 0 && ring->stamps[(ring->written - 1) % RING_SAMPLES].arrival > to;
    for (uint64_t at = ring->written - 1; known && at > oldest; at--) {
        struct sample_stamp sample = ring->stamps[at % RING_SAMPLES];
        struct sample_stamp before = ring->stamps[(at - 1) % RING_SAMPLES];
        int64_t gap = sample.index - before.index - 1;
        if (sample.arrival < from) {
            break;
        }
        /* The sample before a gap comes late if it was part of a backlog. */
        if (MIN(before.arrival, sample.arrival - tick_from_seconds((double)gap / rate)) < to) {
            loss->received++;
            loss->lost += gap;
            loss->longest_gap = MAX(loss->longest_gap, gap);
        }
    }
    mutex_unlock(&ring->lock);
    return known;
}

void sample_ring_destroy(struct sample_ring *ring)
{
    free(ring->stamps);
    free(ring->values);
    free(ring->motions);
}
