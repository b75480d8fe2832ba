/* The inner loops of the layers and of Adam, at the processor's level of vector instructions. */
#pragma once

#include <stdint.h>

#include "analysis/numerics/vector_level.h"

/* A max pool's window: `rows` × `columns` places of `channels` values, at least one vector. */
struct pool_window {
    size_t rows, columns, channels, row_stride;
};

struct adam_step {
    float rate;         /* the learning rate, with the correction of the first moment */
    float root_scale;   /* the correction of the second moment's root */
    float weight_decay; /* times the weight, added to its gradient */
};

#define ADAM_FIRST_DECAY 0.9
#define ADAM_SECOND_DECAY 0.999

struct layer_loops {
    /* out[n][c] += Σ taps[k][c] × signal[n + k][c], for n below `count` and k below `tap_count`.
     * `channels` is a multiple of SIMD_WIDTH_MAX. */
    void (*correlate)(float *out, const float *taps, const float *signal, size_t count,
                      size_t tap_count, size_t channels);

    /* These go through `count` values, and start again in the other arrays every `period`.
     * sums += a, and products += a × (b - centre); or (b - centre)² if `a` is NULL. */
    void (*accumulate)(float *sums, float *products, const float *a, const float *b,
                       const float *centre, size_t count, size_t period);
    /* out = a × a_scale + b × b_scale + shift, where `b` may be NULL. */
    void (*combine)(float *out, const float *a, const float *a_scale, const float *b,
                    const float *b_scale, const float *shift, size_t count, size_t period);

    void (*elu)(float *out, const float *in, size_t count);
    void (*elu_gradients)(float *out, const float *gradients, const float *output, size_t count);
    /* The same seed drops the same positions. */
    void (*drop)(float *out, const float *in, size_t count, float share, uint32_t seed);
    /* Gives each channel's largest value and its position, for the window at in[start]. */
    void (*largest)(float *out, int32_t *positions, const float *in, size_t start,
                    const struct pool_window *window);

    void (*adam)(float *weights, const float *gradients, float *first, float *second, size_t count,
                 struct adam_step step);
};

extern const struct layer_loops VARIANT_NAMES(layer_loops);

const struct layer_loops *layer_loops(void);
