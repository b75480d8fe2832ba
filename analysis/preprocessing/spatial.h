/* Steps that mix an epoch's channels, in place. They commute with the filters, so they need not
 * touch the samples between trials. */
#pragma once

#include "analysis/preprocessing/epochs.h"

/* Where a name is in the list, in any case; or -1. */
int channel_position(const struct string_list *channels, const char *name);

/* Subtracts from every channel the mean of those in `reference`, which is "A,B" or "average". If
 * one is missing, it adds a warning instead. */
bool spatial_reference(struct epochs *epochs, const char *reference, struct error *error);

/* Subtracts from each channel the mean of the four nearest, and of any as near as the fourth. A
 * channel with no standard position stays as it is, with a warning. */
bool spatial_laplacian(struct epochs *epochs, int threads, struct error *error);

/* Adds `weight` × `from` to `to`. */
void spatial_add(float *restrict to, const float *restrict from, float weight, size_t length);
