/* The worst shortcut: every sample is an example, and a random fifth of them is the test set. */
#pragma once

#include "analysis/preprocessing/epochs.h"

/* The balanced accuracy of the nearest neighbour, measured on up to 2000 of the test samples. */
bool score_leaky_samples(double *score, const struct epochs *epochs, const int *labels,
                         size_t class_count, uint64_t seed, struct progress *progress,
                         struct error *error);
