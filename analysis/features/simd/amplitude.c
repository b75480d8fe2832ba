#include "analysis/features/simd/amplitude.h"

const char *const amplitude_names[AMPLITUDE_COUNT] = {
    "mean",    "abs_mean", "sd",      "sum",          "variance",      "max",
    "abs_max", "min",      "abs_min", "max_plus_min", "max_minus_min",
};

void amplitude_measure(struct simd_window *window)
{
    simd_window_centre(window);
    const simd_float *samples = window->samples;
    simd_float highest = samples[0];
    simd_float lowest = samples[0];
    simd_float first_size = simd_abs(samples[0]);
    simd_float smallest = first_size;
    simd_float growth = {0};
    for (size_t i = 1; i < window->length; i++) {
        highest = simd_max(highest, samples[i]);
        lowest = simd_min(lowest, samples[i]);
        smallest = simd_min(smallest, simd_abs(samples[i]));
        growth += simd_abs(samples[i]) - first_size;
    }
    simd_float *values = window->values;
    values[AMPLITUDE_MEAN] = window->mean;
    values[AMPLITUDE_ABS_MEAN] = first_size + growth / (float)window->length;
    values[AMPLITUDE_SD] = simd_sqrt(window->variance);
    values[AMPLITUDE_SUM] = window->mean * (float)window->length;
    values[AMPLITUDE_VARIANCE] = window->variance;
    values[AMPLITUDE_MAX] = highest;
    values[AMPLITUDE_ABS_MAX] = simd_max(simd_abs(highest), simd_abs(lowest));
    values[AMPLITUDE_MIN] = lowest;
    values[AMPLITUDE_ABS_MIN] = smallest;
    values[AMPLITUDE_MAX_PLUS_MIN] = highest + lowest;
    values[AMPLITUDE_MAX_MINUS_MIN] = highest - lowest;
}
