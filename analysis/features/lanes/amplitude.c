#include "analysis/features/lanes/amplitude.h"

const char *const amplitude_names[AMPLITUDE_COUNT] = {
    "mean",    "abs_mean", "sd",      "sum",          "variance",      "max",
    "abs_max", "min",      "abs_min", "max_plus_min", "max_minus_min",
};

void amplitude_measure(struct lane_window *window)
{
    lane_window_centre(window);
    const lanes *samples = window->samples;
    lanes highest = samples[0];
    lanes lowest = samples[0];
    lanes first_size = lanes_abs(samples[0]);
    lanes smallest = first_size;
    lanes growth = {0};
    for (size_t i = 1; i < window->length; i++) {
        highest = lanes_max(highest, samples[i]);
        lowest = lanes_min(lowest, samples[i]);
        smallest = lanes_min(smallest, lanes_abs(samples[i]));
        growth += lanes_abs(samples[i]) - first_size;
    }
    lanes *values = window->values;
    values[AMPLITUDE_MEAN] = window->mean;
    values[AMPLITUDE_ABS_MEAN] = first_size + growth / (float)window->length;
    values[AMPLITUDE_SD] = lanes_sqrt(window->variance);
    values[AMPLITUDE_SUM] = window->mean * (float)window->length;
    values[AMPLITUDE_VARIANCE] = window->variance;
    values[AMPLITUDE_MAX] = highest;
    values[AMPLITUDE_ABS_MAX] = lanes_max(lanes_abs(highest), lanes_abs(lowest));
    values[AMPLITUDE_MIN] = lowest;
    values[AMPLITUDE_ABS_MIN] = smallest;
    values[AMPLITUDE_MAX_PLUS_MIN] = highest + lowest;
    values[AMPLITUDE_MAX_MINUS_MIN] = highest - lowest;
}
