/* Gives each sample its index, from the counter's steps checked against arrival times.
 *
 * A counter cannot show the loss of a whole cycle, and one late arrival looks like such a loss. So
 * late samples are held until their lateness settles: a backlog catches up, and a loss does not.
 * A headset that lost its link may also count afresh, so across a gap the counter is believed only
 * if it agrees with the time that has passed. */
#pragma once

#include "device/epoc/profile.h"

enum { INDEXER_HELD_MAX = 1024, NO_COUNTER = 1 };

/* A sample that has no index yet. */
struct stepped_sample {
    int64_t step; /* counts since the sample before, whole cycles aside */
    tick_t arrival;
    float values[EPOC_CHANNELS];
    struct telemetry telemetry;
    bool queued; /* it may have waited to be read, so its lateness proves no loss */
};

struct indexer {
    struct sample_sink sink;
    double rate;
    int cycle;
    bool started;
    int64_t index;        /* of the last sample passed on */
    tick_t due;           /* when that sample would have arrived with no delay */
    double period;        /* ticks a sample, as measured */
    int64_t anchor_index; /* where that measurement starts */
    tick_t anchor_due;
    bool period_is_measured;
    tick_t last_arrival;
    bool counter_restarted;
    struct stepped_sample held[INDEXER_HELD_MAX]; /* late, and not yet explained */
    size_t held_count;
    int64_t held_steps;
};

void indexer_init(struct indexer *indexer, struct sample_sink sink);

/* Call at every connect. `cycle` is the counter's length, or NO_COUNTER. Indices go on growing. */
void indexer_connect(struct indexer *indexer, double rate, int cycle);

/* True if a step would put a sample in the future, as a repeated or damaged report does. */
bool indexer_step_is_impossible(const struct indexer *indexer, int64_t step, tick_t arrival);

void indexer_push(struct indexer *indexer, const struct stepped_sample *sample);

/* Passes on whatever is held, when the stream has stopped. */
void indexer_flush(struct indexer *indexer);
