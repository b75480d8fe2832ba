/* Changes a signal's rate by any ratio, through the Kaiser-windowed sinc of SciPy's resample_poly.
 * Any number of threads may run one. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* A zeroed struct is empty. */
struct resampler {
    double step;   /* input samples for each output sample */
    size_t reach;  /* input samples that count on each side */
    size_t period; /* outputs after which the weights repeat */
    double *weights;
};

/* `longest` is the most output samples that one run will ask for. */
bool resampler_init(struct resampler *resampler, double from_rate, double to_rate, size_t longest,
                    struct error *error);

/* Output sample 0 lies on input[start]. The input's first and last samples are taken to go on. */
void resampler_run(const struct resampler *resampler, const float *input, size_t input_count,
                   size_t start, float *output, size_t output_count);

void resampler_destroy(struct resampler *resampler);

/* The samples that `count` become; at least one. */
size_t resampled_length(size_t count, double from_rate, double to_rate);
