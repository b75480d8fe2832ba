/* Each channel's lowest and highest values over ever longer blocks, so that hours can be drawn in
 * the time of seconds with no spike lost. */
#pragma once

#include "eeg/recording.h"

enum { ENVELOPE_LEVELS = 8 };

/* A zeroed struct is empty. Level k has a low and a high for each block of 8 × 4^k samples. */
struct envelope {
    float *levels[ENVELOPE_LEVELS];
    size_t lengths[ENVELOPE_LEVELS]; /* values a channel */
};

/* A channel's samples, or stand-ins for them that reach as high and as low. */
struct outline {
    const float *values;
    size_t count;
    double stride; /* samples a value */
};

bool envelope_make(struct envelope *envelope, const struct recording *recording,
                   struct error *error);

/* The coarsest outline that still has a block for each pixel. `envelope` may be NULL. */
struct outline envelope_outline(const struct envelope *envelope, const struct recording *recording,
                                size_t channel, double samples_a_pixel);

void envelope_destroy(struct envelope *envelope);
