#include "analysis/features/simd/window.h"

#include <stdlib.h>

#include "base/memory.h"

bool simd_window_open(void *state, const struct feature_plan *plan, size_t length,
                      struct error *error)
{
    struct simd_window *window = state;
    window->plan = plan;
    window->length = length;
    window->values = simd_allocate(plan->values + 4 * length + 2 * SIMD_WINDOW_MARGIN, error);
    if (!window->values) {
        return false;
    }
    window->samples = window->values + plan->values + SIMD_WINDOW_MARGIN;
    window->centred = window->samples + length + SIMD_WINDOW_MARGIN;
    window->scratch = window->centred + length;
    return !plan->method->uses_fft || simd_fft_init(&window->fft, length, error);
}

void simd_window_close(void *state)
{
    struct simd_window *window = state;
    free(window->values);
    simd_fft_destroy(&window->fft);
}

void simd_window_measure(void *state, const struct feature_plan *plan,
                         const struct feature_input *input, float *rows)
{
    struct simd_window *window = state;
    for (size_t first = 0; first < input->count; first += SIMD_WIDTH) {
        size_t used = MIN(input->count - first, SIMD_WIDTH);
        simd_load(window->samples, input->signals + first, used, 0, window->length);
        window->upcoming = input->signals[first + used - 1] + window->length;
        plan->method->fill(window);
        simd_store(rows + first * plan->values, plan->values, used, window->values, plan->values);
    }
}

void simd_window_centre(struct simd_window *window)
{
    const simd_float *samples = window->samples;
    simd_float first = samples[0];
    simd_float change = simd_mean_change(samples, window->length);
    simd_float squares = {0};
    for (size_t i = 0; i < window->length; i++) {
        simd_float centred = (samples[i] - first) - change;
        window->centred[i] = centred;
        squares += centred * centred;
    }
    window->mean = first + change;
    window->variance = squares / (float)window->length;
}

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
