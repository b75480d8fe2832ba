/* Steps that mix an epoch's channels, in place. They commute with the filters, so they need not
 * touch the samples between trials. */
#pragma once

#include "analysis/signal/epochs.h"

bool spatial_average_reference(struct epochs *epochs, struct error *error);

/* Subtracts the mean of the last `count` channels, and drops them. */
bool spatial_reference_to_last(struct epochs *epochs, size_t count, struct error *error);

/* Subtracts from each channel the mean of the four nearest, and of any as near as the fourth. A
 * channel with no standard position stays as it is, with a warning. */
bool spatial_laplacian(struct epochs *epochs, int threads, struct error *error);

/* Adds `weight` × `from` to `to`. */
void spatial_add(float *restrict to, const float *restrict from, float weight, size_t length);
