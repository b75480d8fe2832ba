/* Depthwise convolution: each channel is filtered along time by taps of its own. */
#include "analysis/learning/networks/layer.h"

#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layer_loops.h"

static void set_sizes(struct layer *layer)
{
    layer->weight_count = layer->size * layer->in.channels;
    layer->scratch_count = shape_size(layer->in) + 2 * layer->weight_count;
}

static void initialise(const struct layer *layer, struct random *random)
{
    fill_uniform(layer->weights, layer->weight_count, 1 / sqrt((double)layer->size), random);
}

/* The scratch holds an aligned copy of the taps, then one padded trial. */
static void filter_trials(const struct layer *layer, float *out, const float *in, size_t trials,
                          size_t before)
{
    size_t size = shape_size(layer->in);
    size_t channels = layer->in.channels;
    float *padded = layer->scratch + layer->weight_count;
    for (size_t at = 0; at < trials * size; at += size) {
        pad_signal(padded, channels, in + at, layer->in, before, layer->size);
        memset(out + at, 0, size * sizeof(float));
        layer_loops()->correlate(out + at, layer->scratch, padded, layer->in.width, layer->size,
                                 channels);
    }
}

static void forward(const struct layer *layer, const struct batch *batch)
{
    memcpy(layer->scratch, layer->weights, layer->weight_count * sizeof(float));
    filter_trials(layer, layer->output, layer->input, batch->trials, leading_zeros(layer->size));
}

static void backward(const struct layer *layer, const struct batch *batch, const float *gradients,
                     float *input_gradients)
{
    size_t size = shape_size(layer->in);
    size_t channels = layer->in.channels;
    size_t taps = layer->size;
    float *padded = layer->scratch + layer->weight_count;
    for (size_t at = 0; at < batch->trials * size; at += size) {
        pad_signal(padded, channels, layer->input + at, layer->in, leading_zeros(taps), taps);
        layer_loops()->correlate(layer->weight_gradients, gradients + at, padded, taps,
                                 layer->in.width, channels);
    }
    if (input_gradients) {
        for (size_t k = 0; k < taps; k++) {
            memcpy(layer->scratch + k * channels, layer->weights + (taps - 1 - k) * channels,
                   channels * sizeof(float));
        }
        filter_trials(layer, input_gradients, gradients, batch->trials,
                      taps - 1 - leading_zeros(taps));
    }
}

const struct layer_type depthwise_layer = {set_sizes, initialise, forward, backward};
