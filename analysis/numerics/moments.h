/* Sums over one signal of at least one sample, in double precision. */
#pragma once

#include <stddef.h>

double signal_mean(const float *samples, size_t count);

/* Divides by `count`, as NumPy does. */
double signal_deviation(const float *samples, size_t count);

/* Sorts the values on the way. */
double sorted_median(double *values, size_t count);
