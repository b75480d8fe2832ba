/* The settings after `sim:`. */
#pragma once

#include "base/error.h"
#include "device/epoc/report.h"

struct simulator_settings {
    const struct epoc_variant *variant;
    double effect;
    double seed;
    double rate;              /* 128 or 256 */
    double drift;             /* ppm by which the headset's clock runs fast */
    double loss;              /* share of reports that are lost */
    double burst;             /* ms for which reports may be held up */
    double battery;           /* percent */
    double outage_at, outage; /* seconds: when the stream stops, and for how long */
    double noise_at, noise;   /* seconds: when it turns to noise, and for how long */
    bool loose[EPOC_CHANNELS];
};

/* Reads "key=value,key=value". */
bool simulator_settings_parse(struct simulator_settings *settings, const char *text, uint64_t seed,
                              struct error *error);
