/* Brings a slow channel up to the file's fastest rate by Fourier interpolation, as MNE does. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* `samples` holds `count` values, and has room for the `wanted` that replace them. */
bool upsample(float *samples, size_t count, size_t wanted, struct error *error);
