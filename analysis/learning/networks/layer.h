/* The layers that the networks share. A trial's values run by frame, row, column and channel, so
 * that loops over channels fill the vector registers. A signal is one row, with time along it. */
#pragma once

#include <stdbool.h>

#include "base/random.h"

struct shape {
    size_t frames, height, width, channels;
};

static inline size_t shape_size(struct shape shape)
{
    return shape.frames * shape.height * shape.width * shape.channels;
}

/* One batch of trials on its way through a network. */
struct batch {
    size_t trials;
    bool training;  /* drops values out, and normalises by the batch's own statistics */
    float momentum; /* the batch's share in the running statistics */
    uint32_t seed;  /* of the dropout */
};

struct layer {
    const struct layer_type *type;
    /* Settings: each type says which it reads. */
    size_t filters, size, stride;
    bool biased;
    float share;

    /* The type's `set_sizes` fills in what it needs of these. Counts are of floats. */
    struct shape in, out;
    size_t weight_count;
    size_t statistic_count; /* stored with the weights, but not reached by gradients */
    size_t saved_count;     /* for each trial, from the forward pass to the backward one */
    size_t work_count;      /* the same, for the whole batch */
    size_t scratch_count;   /* lasts for one call */

    const float *input;
    float *output, *weights, *weight_gradients, *statistics, *saved, *work, *scratch;
};

struct layer_type {
    /* `out` starts as `in`. NULL if that is all. */
    void (*set_sizes)(struct layer *layer);
    /* NULL if there are no weights. */
    void (*initialise)(const struct layer *layer, struct random *random);
    void (*forward)(const struct layer *layer, const struct batch *batch);
    /* From the loss's gradients by each output, adds to the weight gradients and sets the gradients
     * by each input. `input_gradients` is NULL for the first layer with weights. */
    void (*backward)(const struct layer *layer, const struct batch *batch, const float *gradients,
                     float *input_gradients);
};

enum {
    CHANNEL_BLOCK = 16, /* some layers take only multiples of this many channels */
    BANK_FILTERS = 8,
    BANK_DEPTH = 2,
};

/* What batch norm adds to a variance. */
#define VARIANCE_FLOOR 1e-5F

/* `filters` of `size` steps over all channels, without padding, and perhaps `biased`. On a trial
 * of one step it is a dense layer. Weights: [step][channel][filter], then the biases. */
extern const struct layer_type convolution_layer;

/* Deep4Net's start: `filters` of `size` steps on each channel alone, then as many across all the
 * results. Weights: [step][temporal filter], then [temporal filter][channel][filter]. It must be
 * the first layer. */
extern const struct layer_type split_convolution_layer;

/* Each of a whole number of channel blocks has its own filter of `size` steps, padded to keep the
 * length. Weights: [step][channel]. */
extern const struct layer_type depthwise_layer;

/* EEGNet's start: BANK_FILTERS padded filters of `size` steps on each channel alone, batch norm,
 * and BANK_DEPTH mixes of the channels for each. Weights: [step][filter], the norm's scales and
 * shifts, then [channel][mix]. Statistics: the means, then the variances. It must be the first
 * layer. */
extern const struct layer_type filter_bank_layer;

/* `filters` of 3 × 3 over the first `size` channels, padded, biased and rectified. Channels and
 * filters come in whole blocks, and sides in fours. Weights: [row][column][channel][filter], then
 * the biases. Unless it is the first layer with weights, `size` is all the channels. */
extern const struct layer_type image_convolution_layer;

/* Weights: each channel's scale, then its shift. Statistics: the means, then the variances. */
extern const struct layer_type batch_norm_layer;

/* The mean of each `size` steps. */
extern const struct layer_type average_pool_layer;

/* The largest of `size` steps, or of that square in an image, every `stride`. It needs at least a
 * block of channels. */
extern const struct layer_type max_pool_layer;

/* Dropout zeroes a `share` of the values in training, and scales up the rest. */
extern const struct layer_type elu_layer, relu_layer, dropout_layer;

/* Weights from -bound to bound. */
void fill_uniform(float *weights, size_t count, double bound, struct random *random);

/* Moves a running mean and variance towards those of a batch of `count` values. */
void follow_statistics(float *running_mean, float *running_variance, double mean, double variance,
                       size_t count, const struct batch *batch);

/* The zeros before a signal that keep its length through a filter. The rest come after it. */
static inline size_t leading_zeros(size_t taps)
{
    return (taps - 1) / 2;
}

/* Copies one trial of shape `in` to `padded`, which has `taps` - 1 more steps and may have more
 * channels. All else is zero. */
void pad_signal(float *padded, size_t channels, const float *signal, struct shape in, size_t before,
                size_t taps);
