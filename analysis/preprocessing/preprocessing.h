/* The label-blind cleaning that comes before features. */
#pragma once

#include "base/error.h"

/* A zeroed struct changes nothing. A step that the recordings cannot take (an edge above half
 * their rate, a reference that they lack) is left out with a warning. */
struct preprocessing {
    double low_hz, high_hz;  /* zero-phase Butterworth edges; 0 leaves that side open */
    double notch_hz;         /* 0: none */
    double baseline_seconds; /* subtracts the mean of this long before each trial */
    double highest_rate;   /* Hz; all is resampled to this or the slowest recording. 0: no limit */
    const char *dropped;   /* "A,B", or NULL */
    const char *reference; /* "average", "A,B" for the mean of those, or NULL */
    int order;             /* of the Butterworth filter; 0: 4 */
    bool centre;           /* subtracts each trial's own mean, in place of a baseline */
    bool repair_bad_channels; /* finds them in each recording and interpolates them */
    bool remove_blinks;       /* by ICA on each recording; it needs a high-pass filter */
    bool laplacian;           /* each channel less the mean of its nearest neighbours */
};

extern const struct preprocessing shishkin_preprocessing, cooney_preprocessing,
    clayton_preprocessing, alsaleh_preprocessing;

/* "none", or a study's name. NULL, with a usage error, for any other. */
const struct preprocessing *preprocessing_find(const char *name, struct error *error);
