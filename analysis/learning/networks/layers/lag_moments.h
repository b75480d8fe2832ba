/* The mean and variance that each filter of a bank would give over a batch, with their gradients,
 * found without filtering. Outputs are linear in the taps w, so their mean is w · m and their mean
 * square is wᵀ R w, where m and R are the moments of the padded signal at each lag. */
#pragma once

#include "analysis/learning/networks/layer.h"

/* Over all trials, channels and steps. The caller provides the arrays. */
struct lag_moments {
    float *means;    /* m: [tap] */
    float *products; /* R w: [tap][filter] */
};

/* Both take a filter bank layer, and the second uses that much of its scratch. */
size_t lag_moments_scratch(const struct layer *bank);
void lag_moments_measure(struct lag_moments moments, const struct layer *bank, size_t trials);
