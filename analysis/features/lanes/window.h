/* The state that feature sets in lanes share: a window in each lane, and room to measure them. */
#pragma once

#include "analysis/features/lanes/fft.h"
#include "analysis/features/method.h"

#define lane_window_open VARIANT(lane_window_open)
#define lane_window_open_spectral VARIANT(lane_window_open_spectral)
#define lane_window_close VARIANT(lane_window_close)
#define lane_window_measure VARIANT(lane_window_measure)
#define lane_window_centre VARIANT(lane_window_centre)

enum { LANE_WINDOW_MARGIN = 48 };

struct lane_window {
    const struct feature_plan *plan;
    size_t length;
    lanes *samples;        /* with a margin on each side. A set may overwrite them */
    lanes *scratch;        /* twice the length */
    lanes *values;         /* the plan's number of them */
    const float *upcoming; /* where the next load is likely to start */
    struct lane_fft fft;
    /* Set by lane_window_centre. */
    lanes *centred;
    lanes mean, variance;
};

/* These suit a feature_method whose state is, or starts with, a lane_window. The spectral one also
 * prepares the FFT. */
bool lane_window_open(void *state, const struct feature_plan *plan, size_t length,
                      struct error *error);
bool lane_window_open_spectral(void *state, const struct feature_plan *plan, size_t length,
                               struct error *error);
void lane_window_close(void *state);

/* Loads the signals a few at a time. For each load, `fill` sets the first `count` of the window's
 * values, which go to the start of each signal's row. */
void lane_window_measure(struct lane_window *window, const struct feature_input *input, float *rows,
                         size_t count, void (*fill)(struct lane_window *window));

/* A flat window comes out as exact zeros, whatever its offset. */
void lane_window_centre(struct lane_window *window);

/* The mean of `samples` less their first. */
static inline lanes lanes_mean_change(const lanes *samples, size_t count)
{
    lanes sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
#pragma GCC unroll 4
        for (size_t way = 0; way < 4; way++) {
            sums[way] += samples[i + way] - samples[0];
        }
    }
    for (; i < count; i++) {
        sums[0] += samples[i] - samples[0];
    }
    return (sums[0] + sums[1] + sums[2] + sums[3]) * (1 / (float)count);
}
