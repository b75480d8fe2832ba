/* Weighted sums of channels that bring out one source. They read no label. */
#pragma once

#include "eeg/montage.h"
#include "eeg/trials.h"

/* Differences between electrodes that stand in for eye channels: up and down, at the forehead and
 * over the front; then left and right, at the temples and over the front. */
enum { EYE_FOREHEAD, EYE_VERTICAL, EYE_TEMPLES, EYE_HORIZONTAL, EYE_SIGNALS };

/* The FC row and all before it, which the eyes reach most strongly. */
static inline bool is_frontal(const struct electrode *place)
{
    return place->y > 0.25;
}

/* The channel at the same place on the other side, or else itself. */
size_t mirror_of(const struct electrode *places, size_t count, size_t channel);

/* Fills [eye signal][channel], with zeros for a signal that these channels cannot make. `swings` is
 * each channel's usual slow range in µV. */
void weigh_eye_signals(float *weights, const struct electrode *places, const double *swings,
                       size_t channels);

/* Fills [channel][channel] with the weights that leave each channel's residual: itself, less its
 * regression on the others but its mirror, which shares its blinks. The fit is to the trials'
 * changes over `lag` seconds, which sets the frequencies that it suits. */
bool weigh_residuals(float *weights, const struct string_list *channels,
                     const struct electrode *places, const struct dataset *dataset,
                     const struct trial_set *set, double lag, struct error *error);
