/* Fits a channel to EDF's 16 bits, with limits that its 8-character fields can hold. */
#pragma once

#include "eeg/recording.h"

struct edf_scale {
    double lowest, step; /* µV = lowest + step × n, for n from 0 to `steps` */
    int steps;
    bool exact; /* no sample is rounded */
    const char *unit;
    char physical_min[16], physical_max[16];
};

/* Keeps the source's own scale, or the EPOC's, where every sample lies on it. */
bool edf_scale_choose(struct edf_scale *scale, const struct channel *channel, size_t sample_count,
                      struct error *error);
