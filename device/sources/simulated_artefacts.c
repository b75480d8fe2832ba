#include "device/sources/simulated_artefacts.h"

#include <math.h>

#include "base/os/libc.h"

const char *const artefact_keys[ARTEFACT_COUNT] = {"jaw", "gaze", "blinks", "slip"};

/* By channel in file order. The jaw's are about its RMS. */
const double blink_microvolts[EPOC_CHANNELS] = {110, 45, 35, 15, 5, 0, 0, 0, 0, 5, 15, 35, 45, 110};
static const double jaw_microvolts[EPOC_CHANNELS] = {2, 8, 2, 5, 10, 3, 1, 1, 3, 10, 5, 2, 8, 2};
static const double gaze_microvolts[EPOC_CHANNELS] = {15, 50, 10,  15,  10,  0,   0,
                                                      0,  0,  -10, -15, -10, -50, -15};

enum { SLIPPING_CHANNEL = 4 }; /* T7 */

static const double blink_seconds = 0.3, blink_interval = 0.6;
static const double saccade_seconds = 0.02;
static const double muscle_hertz = 35, muscle_width_hertz = 20;
static const double slip_microvolts = 120, slip_seconds = 0.1;

double blink_next(double *age, double rate, double mean_interval, struct random *random)
{
    *age += 1 / rate;
    if (*age > blink_seconds) {
        *age = mean_interval * log(1 - random_uniform(random));
    }
    return *age < 0 ? 0 : pow(sin(M_PI * *age / blink_seconds), 2);
}

/* Noise through a broad resonator, with variance 1. */
static double muscle_next(struct simulated_artefacts *artefacts, double past[2])
{
    double radius = exp(-M_PI * muscle_width_hertz / artefacts->rate);
    double first = 2 * radius * cos(2 * M_PI * muscle_hertz / artefacts->rate);
    double second = -radius * radius;
    double drive = sqrt((1 + second) * (pow(1 - second, 2) - first * first) / (1 - second));
    double next = first * past[0] + second * past[1] + drive * random_normal(&artefacts->random);
    past[1] = past[0];
    past[0] = next;
    return next;
}

void simulated_artefacts_add(struct simulated_artefacts *artefacts, uint64_t label,
                             double microvolts[EPOC_CHANNELS])
{
    bool active[ARTEFACT_COUNT];
    for (int i = 0; i < ARTEFACT_COUNT; i++) {
        active[i] = label && label == artefacts->labels[i];
    }
    double rate = artefacts->rate;
    artefacts->gaze += (active[ARTEFACT_GAZE] - artefacts->gaze) / (1 + saccade_seconds * rate);
    double eyelid = 0;
    if (active[ARTEFACT_BLINKS] || artefacts->blink_age > 0) { /* a blink that has begun ends */
        eyelid = blink_next(&artefacts->blink_age, rate, blink_interval, &artefacts->random);
    }
    double kept = exp(-1 / (slip_seconds * rate));
    artefacts->slip *= kept;
    if (active[ARTEFACT_SLIP]) {
        artefacts->slip +=
            slip_microvolts * sqrt(1 - kept * kept) * random_normal(&artefacts->random);
    }
    microvolts[SLIPPING_CHANNEL] += artefacts->slip;
    for (int c = 0; c < EPOC_CHANNELS; c++) {
        microvolts[c] += gaze_microvolts[c] * artefacts->gaze + blink_microvolts[c] * eyelid;
        if (active[ARTEFACT_JAW]) {
            microvolts[c] += jaw_microvolts[c] * muscle_next(artefacts, artefacts->muscle[c]);
        }
    }
}
