/* Artefacts that follow a label, for showing how each flatters an accuracy. They draw on random
 * numbers of their own, so the rest of a seeded signal is the same with them and without. */
#pragma once

#include "base/random.h"
#include "device/epoc/decoder.h"

enum artefact { ARTEFACT_JAW, ARTEFACT_GAZE, ARTEFACT_BLINKS, ARTEFACT_SLIP, ARTEFACT_COUNT };

/* The simulator's key for each. */
extern const char *const artefact_keys[ARTEFACT_COUNT];

struct simulated_artefacts {
    uint64_t labels[ARTEFACT_COUNT]; /* the label that each follows, or 0 */
    double rate;
    struct random random;
    double muscle[EPOC_CHANNELS][2]; /* the last two outputs of each channel's resonator */
    double gaze;                     /* from 0, straight ahead, to 1 */
    double blink_age;                /* seconds; negative until the next one */
    double slip;                     /* µV */
};

/* µV at the height of a blink, by channel in file order. */
extern const double blink_microvolts[EPOC_CHANNELS];

/* Moves a blink's age on by one sample, and returns how far the eyelid is down, from 0 to 1.
 * `mean_interval` is in seconds. */
double blink_next(double *age, double rate, double mean_interval, struct random *random);

/* Adds the next sample of each artefact. `label` is 0 while nothing is imagined. */
void simulated_artefacts_add(struct simulated_artefacts *artefacts, uint64_t label,
                             double microvolts[EPOC_CHANNELS]);
