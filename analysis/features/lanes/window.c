#include "analysis/features/lanes/window.h"

#include <stdlib.h>

#include "base/memory.h"

bool lane_window_open(void *state, const struct feature_plan *plan, size_t length,
                      struct error *error)
{
    struct lane_window *window = state;
    window->plan = plan;
    window->length = length;
    window->values = lanes_allocate(plan->values + 4 * length + 2 * LANE_WINDOW_MARGIN, error);
    if (!window->values) {
        return false;
    }
    window->samples = window->values + plan->values + LANE_WINDOW_MARGIN;
    window->centred = window->samples + length + LANE_WINDOW_MARGIN;
    window->scratch = window->centred + length;
    return true;
}

bool lane_window_open_spectral(void *state, const struct feature_plan *plan, size_t length,
                               struct error *error)
{
    struct lane_window *window = state;
    return lane_window_open(window, plan, length, error) &&
           lane_fft_init(&window->fft, length, error);
}

void lane_window_close(void *state)
{
    struct lane_window *window = state;
    free(window->values);
    lane_fft_destroy(&window->fft);
}

void lane_window_measure(struct lane_window *window, const struct feature_input *input, float *rows,
                         size_t count, void (*fill)(struct lane_window *window))
{
    size_t stride = window->plan->values;
    for (size_t first = 0; first < input->count; first += LANE_COUNT) {
        size_t used = MIN(input->count - first, LANE_COUNT);
        lanes_load(window->samples, input->signals + first, used, 0, window->length);
        window->upcoming = input->signals[first + used - 1] + window->length;
        fill(window);
        lanes_store(rows + first * stride, stride, used, window->values, count);
    }
}

void lane_window_centre(struct lane_window *window)
{
    const lanes *samples = window->samples;
    lanes first = samples[0];
    lanes change = lanes_mean_change(samples, window->length);
    lanes squares = {0};
    for (size_t i = 0; i < window->length; i++) {
        lanes centred = (samples[i] - first) - change;
        window->centred[i] = centred;
        squares += centred * centred;
    }
    window->mean = first + change;
    window->variance = squares / (float)window->length;
}
