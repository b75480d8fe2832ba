#include "device/sources/simulated_brain.h"

#include <math.h>

#include "base/os/libc.h"
#include "base/text.h"
#include "eeg/label_traits.h"

/* Amplitudes in µV, by channel in file order. */
static const double alpha_size[EPOC_CHANNELS] = {2, 2, 2, 2, 3, 6, 10, 10, 6, 3, 2, 2, 2, 2};
static const double blink_size[EPOC_CHANNELS] = {110, 45, 35, 15, 5,  0,  0,
                                                 0,   0,  5,  15, 35, 45, 110};
static const int effect_channels[EFFECT_CHANNELS] = {1, 2, 3, 4}; /* F7 F3 FC5 T7 */
static const double effect_size = 3.2, octave_size = 4.5, reference_share = 0.6;

static const double closed_eyes_gain = 1.5;
static const double blink_seconds = 0.3, mean_blink_interval = 5;
static const double gain_drift = 0.15, gain_drift_seconds = 120;
static const double firmware_cutoff = 40; /* Hz */

void simulated_brain_init(struct simulated_brain *brain, double rate, double effect, uint64_t seed)
{
    *brain = (struct simulated_brain){
        .rate = rate,
        .effect = effect,
        .random = random_seeded(seed, 1),
        .alpha = {.hertz = 10},
        .blink_age = -2,
    };
}

uint64_t simulated_label(const char *text)
{
    return text_hash(text, 0) | 1;
}

/* Variance 1. Uniform is enough, and far cheaper than normal, since every use sums many. */
static double white(struct simulated_brain *brain)
{
    return (random_uniform(&brain->random) - 0.5) * sqrt(12);
}

/* One step of noise with variance 1 that forgets its past in about `seconds`. */
static double wander(struct simulated_brain *brain, double *state, double seconds)
{
    double kept = 1 / (1 + 1 / (seconds * brain->rate));
    *state = kept * *state + sqrt(1 - kept * kept) * white(brain);
    return *state;
}

/* Equal power in bands spaced evenly in log frequency adds up to 1/f. */
static double pink(struct simulated_brain *brain, double octaves[BACKGROUND_OCTAVES])
{
    static const double seconds[BACKGROUND_OCTAVES] = {0.5, 0.16, 0.05, 0.016, 0.005};
    double sum = 0;
    for (int i = 0; i < BACKGROUND_OCTAVES; i++) {
        sum += wander(brain, &octaves[i], seconds[i]);
    }
    return octave_size * sum;
}

static double oscillate(struct simulated_brain *brain, struct rhythm *rhythm)
{
    double diffusion = 2 * white(brain) / sqrt(brain->rate);
    rhythm->phase =
        fmod(rhythm->phase + 2 * M_PI * rhythm->hertz / brain->rate + diffusion, 2 * M_PI);
    return (1 + 0.4 * wander(brain, &rhythm->amplitude, 1.5)) * sin(rhythm->phase);
}

static double blink(struct simulated_brain *brain)
{
    brain->blink_age += 1 / brain->rate;
    if (brain->blink_age > blink_seconds) {
        brain->blink_age = mean_blink_interval * log(1 - random_uniform(&brain->random));
    }
    return brain->blink_age < 0 ? 0 : pow(sin(M_PI * brain->blink_age / blink_seconds), 2);
}

/* A label has the same pattern in every session, so that a model carries over. */
static void set_label_pattern(struct simulated_brain *brain, uint64_t label)
{
    struct random pattern = random_seeded(label, 0);
    double length = 0;
    brain->label = label;
    brain->imagery.hertz = 14 + 16 * random_uniform(&pattern);
    for (int i = 0; i < EFFECT_CHANNELS; i++) {
        brain->label_weights[i] = random_normal(&pattern);
        length = hypot(length, brain->label_weights[i]);
    }
    for (int i = 0; i < EFFECT_CHANNELS; i++) {
        brain->label_weights[i] *= sqrt(EFFECT_CHANNELS) / length;
    }
}

void simulated_brain_next(struct simulated_brain *brain, uint64_t label,
                          double microvolts[EPOC_CHANNELS])
{
    if (label && label != brain->label) {
        set_label_pattern(brain, label);
    }
    double reference = reference_share * pink(brain, brain->background[EPOC_CHANNELS]);
    double alpha = oscillate(brain, &brain->alpha);
    if (label && label == simulated_label(LABEL_EYES_CLOSED)) {
        alpha *= 1 + closed_eyes_gain * fmin(brain->effect, 1);
    }
    double imagery = oscillate(brain, &brain->imagery) * effect_size * brain->effect;
    double eyelid = blink(brain);
    for (int c = 0; c < EPOC_CHANNELS; c++) {
        double gain = 1 + gain_drift * wander(brain, &brain->gain[c], gain_drift_seconds);
        microvolts[c] = gain * pink(brain, brain->background[c]) + reference +
                        alpha_size[c] * alpha + blink_size[c] * eyelid;
    }
    for (int i = 0; label && i < EFFECT_CHANNELS; i++) {
        microvolts[effect_channels[i]] += brain->label_weights[i] * imagery;
    }
    double follow = 1 - exp(-2 * M_PI * firmware_cutoff / brain->rate);
    for (int c = 0; c < EPOC_CHANNELS; c++) {
        double *poles = brain->firmware[c];
        poles[0] += follow * (microvolts[c] - poles[0]);
        poles[1] += follow * (poles[0] - poles[1]);
        microvolts[c] = poles[1];
    }
}
