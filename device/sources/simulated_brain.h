/* Plausible EEG on the EPOC's 14 channels: 1/f background, alpha, blinks, and while a prompt is
 * imagined, a rhythm over the left temple whose frequency and topography depend on the label. */
#pragma once

#include "base/random.h"
#include "device/epoc/profile.h"

enum { BACKGROUND_OCTAVES = 5, EFFECT_CHANNELS = 4 };

struct rhythm {
    double hertz;
    double phase;     /* radians */
    double amplitude; /* wanders about 0, with variance 1 */
};

struct simulated_brain {
    double rate;
    double effect; /* 0 for none; 1 is easy to find with ten trials a label */
    struct random random;
    /* One more than the channels: the last is the reference, which they all share. */
    double background[EPOC_CHANNELS + 1][BACKGROUND_OCTAVES];
    double firmware[EPOC_CHANNELS][2];
    double gain[EPOC_CHANNELS]; /* drifts over minutes, as drying felt does */
    struct rhythm alpha, imagery;
    double blink_age; /* seconds; negative until the next one */
    uint64_t label;
    double label_weights[EFFECT_CHANNELS];
};

void simulated_brain_init(struct simulated_brain *brain, double rate, double effect, uint64_t seed);

/* A hash of a label's text. Never 0. */
uint64_t simulated_label(const char *text);

/* The next sample, in µV about 0. `label` is 0 while nothing is imagined. */
void simulated_brain_next(struct simulated_brain *brain, uint64_t label,
                          double microvolts[EPOC_CHANNELS]);
