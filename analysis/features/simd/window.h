/* What the SIMD feature sets share: several windows of signal side by side, room to measure them,
 * and their plain statistics. */
#pragma once

#include "analysis/features/method.h"
#include "analysis/features/simd/fft.h"

#define simd_window_open VARIANT(simd_window_open)
#define simd_window_close VARIANT(simd_window_close)
#define simd_window_measure VARIANT(simd_window_measure)
#define simd_window_centre VARIANT(simd_window_centre)
#define amplitude_names VARIANT(amplitude_names)
#define amplitude_measure VARIANT(amplitude_measure)
#define complexity_measure VARIANT(complexity_measure)

enum { SIMD_WINDOW_MARGIN = 48 };

struct simd_window {
    const struct feature_plan *plan;
    size_t length;
    simd_float *samples;   /* with a margin on each side. A set may overwrite them */
    simd_float *scratch;   /* twice the length */
    simd_float *values;    /* the plan's number of them */
    const float *upcoming; /* where the next load is likely to start */
    struct simd_fft fft;
    /* Set by simd_window_centre. */
    simd_float *centred;
    simd_float mean, variance;
};

/* These suit a feature_method whose state is, or starts with, a simd_window. */
bool simd_window_open(void *state, const struct feature_plan *plan, size_t length,
                      struct error *error);
void simd_window_close(void *state);

/* Loads the signals a few at a time, and has the method's `fill` measure each load. */
void simd_window_measure(void *state, const struct feature_plan *plan,
                         const struct feature_input *input, float *rows);

/* A flat window comes out as exact zeros, whatever its offset. */
void simd_window_centre(struct simd_window *window);

/* The mean of `samples` less their first. */
static inline simd_float simd_mean_change(const simd_float *samples, size_t count)
{
    simd_float sums[4] = {0};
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

/* The plain statistics that `linear` and `clayton` share. */
enum {
    AMPLITUDE_MEAN,
    AMPLITUDE_ABS_MEAN,
    AMPLITUDE_SD,
    AMPLITUDE_SUM,
    AMPLITUDE_VARIANCE,
    AMPLITUDE_MAX,
    AMPLITUDE_ABS_MAX,
    AMPLITUDE_MIN,
    AMPLITUDE_ABS_MIN,
    AMPLITUDE_MAX_PLUS_MIN,
    AMPLITUDE_MAX_MINUS_MIN,
    AMPLITUDE_COUNT,
};

extern const char *const amplitude_names[AMPLITUDE_COUNT];

/* Centres the window and sets its first AMPLITUDE_COUNT values. */
void amplitude_measure(struct simd_window *window);

enum { COMPLEXITY_COUNT = 10, FRACTAL_FEWEST_SAMPLES = 20 };

/* In nonlinear.c. Of a centred window: its curve length, four fractal measures and five entropies,
 * in the order of `clayton`. */
void complexity_measure(struct simd_window *window, simd_float *values);
