/* The mean, SD and trend of a signal, summed in double precision, and the median of some numbers.
 * There must be at least one value. */
#pragma once

#include <stddef.h>

double signal_mean(const float *samples, size_t count);

/* Divides by `count`, as NumPy does. */
double signal_deviation(const float *samples, size_t count);

/* The least-squares line through a signal: `start` at its first sample, and `slope` a sample. */
struct line {
    float start, slope;
};

struct line signal_line(const float *samples, size_t count);

static inline float line_residual(const float *samples, struct line line, size_t i)
{
    return samples[i] - line.start - line.slope * (float)(int)i;
}

/* Sorts the values on the way. */
double sorted_median(double *values, size_t count);
