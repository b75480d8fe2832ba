/* Finds the electrodes that were dead or noisy throughout a recording, and rebuilds them from the
 * others. */
#pragma once

#include "analysis/preprocessing/epochs.h"
#include "eeg/montage.h"

/* The weights, one for each of `count` sources, that give the potential at `target` by spherical
 * splines (Perrin and others, 1989), as MNE's interpolate_bads. */
bool spline_weights(double *weights, const struct electrode *sources, size_t count,
                    const struct electrode *target, struct error *error);

/* Works on the `count` epochs from `first`, which are those of the recording called `name`. A
 * channel is bad if its typical deviation is over 5 times, or under a twentieth of, the median
 * channel's. Each one found adds a warning. */
bool bad_channels_repair(struct epochs *epochs, size_t first, size_t count, const char *name,
                         struct error *error);
