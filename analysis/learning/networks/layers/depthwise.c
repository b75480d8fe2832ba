#include "analysis/learning/networks/layers/depthwise.h"

#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layer_loops.h"

void pad_signal(float *padded, size_t channels, const float *signal, struct shape in, size_t before,
                size_t taps)
{
    size_t step = channels * sizeof(float);
    float *middle = padded + before * channels;
    memset(padded, 0, before * step);
    memset(middle + in.width * channels, 0, (taps - 1 - before) * step);
    if (channels == in.channels) {
        memcpy(middle, signal, in.width * step);
        return;
    }
    memset(middle, 0, in.width * step);
    for (size_t t = 0; t < in.width; t++) {
        memcpy(middle + t * channels, signal + t * in.channels, in.channels * sizeof(float));
    }
}

static void plan(struct layer *layer)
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

static void forward(const struct layer *layer, const struct flow *flow)
{
    memcpy(layer->scratch, layer->weights, layer->weight_count * sizeof(float));
    filter_trials(layer, layer->output, layer->input, flow->trials, leading_zeros(layer->size));
}

static void backward(const struct layer *layer, const struct flow *flow, const float *slopes,
                     float *input_slopes)
{
    size_t size = shape_size(layer->in);
    size_t channels = layer->in.channels;
    size_t taps = layer->size;
    float *padded = layer->scratch + layer->weight_count;
    for (size_t at = 0; at < flow->trials * size; at += size) {
        pad_signal(padded, channels, layer->input + at, layer->in, leading_zeros(taps), taps);
        layer_loops()->correlate(layer->gradients, slopes + at, padded, taps, layer->in.width,
                                 channels);
    }
    if (input_slopes) {
        for (size_t k = 0; k < taps; k++) {
            memcpy(layer->scratch + k * channels, layer->weights + (taps - 1 - k) * channels,
                   channels * sizeof(float));
        }
        filter_trials(layer, input_slopes, slopes, flow->trials, taps - 1 - leading_zeros(taps));
    }
}

const struct layer_type depthwise_layer = {plan, initialise, forward, backward};
