/* Convolutions along time: plain, split and depthwise. The first two are products of the signal's
 * windows and the filters. */
#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/layer_loops.h"
#include "base/memory.h"

enum { WINDOWS_AT_ONCE = 128 }; /* which stay in the processor's cache */

static size_t window_size(const struct layer *layer)
{
    return layer->size * layer->in.channels;
}

static size_t bias_start(const struct layer *layer)
{
    return window_size(layer) * layer->filters;
}

static void set_sizes(struct layer *layer)
{
    layer->out.width = layer->in.width - layer->size + 1;
    layer->out.channels = layer->filters;
    layer->weight_count = bias_start(layer) + (layer->biased ? layer->filters : 0);
    layer->scratch_count = layer->size > 1 ? WINDOWS_AT_ONCE * window_size(layer) : 0;
}

static void initialise(const struct layer *layer, struct random *random)
{
    fill_uniform(layer->weights, layer->weight_count, 1 / sqrt((double)window_size(layer)), random);
}

/* Windows are numbered through all the trials. */
static size_t window_start(const struct layer *layer, size_t window)
{
    size_t trial = (uint32_t)window / (uint32_t)layer->out.width;
    return (window + trial * (layer->size - 1)) * layer->in.channels;
}

/* One a row. They are copied because BLAS takes no rows that overlap. */
static const float *line_up_windows(const struct layer *layer, size_t first, size_t count)
{
    size_t size = window_size(layer);
    if (layer->size == 1) {
        return layer->input + first * size;
    }
    for (size_t i = 0; i < count; i++) {
        memcpy(layer->scratch + i * size, layer->input + window_start(layer, first + i),
               size * sizeof(float));
    }
    return layer->scratch;
}

static void forward(const struct layer *layer, const struct batch *batch)
{
    size_t size = window_size(layer);
    size_t filters = layer->filters;
    size_t windows = batch->trials * layer->out.width;
    for (size_t first = 0; first < windows; first += WINDOWS_AT_ONCE) {
        size_t count = MIN(WINDOWS_AT_ONCE, windows - first);
        multiply(PRODUCT_SET, layer->output + first * filters, filters,
                 plain(line_up_windows(layer, first, count), size), plain(layer->weights, filters),
                 count, filters, size);
    }
    for (size_t i = 0; layer->biased && i < windows; i++) {
        cblas_saxpy((int)filters, 1, layer->weights + bias_start(layer), 1,
                    layer->output + i * filters, 1);
    }
}

static void backward(const struct layer *layer, const struct batch *batch, const float *gradients,
                     float *input_gradients)
{
    size_t size = window_size(layer);
    size_t filters = layer->filters;
    size_t windows = batch->trials * layer->out.width;
    bool overlap = input_gradients && layer->size > 1;
    if (overlap) {
        memset(input_gradients, 0, batch->trials * shape_size(layer->in) * sizeof(float));
    }
    for (size_t first = 0; first < windows; first += WINDOWS_AT_ONCE) {
        size_t count = MIN(WINDOWS_AT_ONCE, windows - first);
        struct factor these = plain(gradients + first * filters, filters);
        multiply(PRODUCT_ADD, layer->weight_gradients, filters,
                 transposed(line_up_windows(layer, first, count), size), these, size, filters,
                 count);
        if (input_gradients) {
            multiply(PRODUCT_SET, overlap ? layer->scratch : input_gradients + first * size, size,
                     these, transposed(layer->weights, filters), count, size, filters);
        }
        for (size_t i = 0; overlap && i < count; i++) {
            cblas_saxpy((int)size, 1, layer->scratch + i * size, 1,
                        input_gradients + window_start(layer, first + i), 1);
        }
    }
    for (size_t i = 0; layer->biased && i < windows; i++) {
        cblas_saxpy((int)filters, 1, gradients + i * filters, 1,
                    layer->weight_gradients + bias_start(layer), 1);
    }
}

const struct layer_type convolution_layer = {set_sizes, initialise, forward, backward};

/* Both halves of a split convolution are linear, so their weights are multiplied into those of one
 * plain convolution, which is a quarter of the work. */
static struct layer merged_layer(const struct layer *layer)
{
    struct layer merged = *layer;
    merged.weights = layer->work;
    merged.weight_gradients = layer->work + bias_start(layer);
    return merged;
}

static size_t temporal_count(const struct layer *layer)
{
    return layer->size * layer->filters;
}

static void set_sizes_split(struct layer *layer)
{
    set_sizes(layer);
    layer->weight_count = (layer->size + layer->in.channels * layer->filters) * layer->filters;
    layer->work_count = 2 * bias_start(layer);
}

static void initialise_split(const struct layer *layer, struct random *random)
{
    size_t temporal = temporal_count(layer);
    fill_uniform(layer->weights, temporal, 1 / sqrt((double)layer->size), random);
    fill_uniform(layer->weights + temporal, layer->weight_count - temporal,
                 1 / sqrt((double)(layer->filters * layer->in.channels)), random);
}

static void forward_split(const struct layer *layer, const struct batch *batch)
{
    struct layer merged = merged_layer(layer);
    size_t step = layer->in.channels * layer->filters;
    multiply(PRODUCT_SET, merged.weights, step, plain(layer->weights, layer->filters),
             plain(layer->weights + temporal_count(layer), step), layer->size, step,
             layer->filters);
    forward(&merged, batch);
}

static void backward_split(const struct layer *layer, const struct batch *batch,
                           const float *gradients, float *input_gradients)
{
    struct layer merged = merged_layer(layer);
    size_t filters = layer->filters;
    size_t step = layer->in.channels * filters;
    memset(merged.weight_gradients, 0, bias_start(layer) * sizeof(float));
    backward(&merged, batch, gradients, input_gradients);
    multiply(PRODUCT_ADD, layer->weight_gradients, filters, plain(merged.weight_gradients, step),
             transposed(layer->weights + temporal_count(layer), step), layer->size, filters, step);
    multiply(PRODUCT_ADD, layer->weight_gradients + temporal_count(layer), step,
             transposed(layer->weights, filters), plain(merged.weight_gradients, step), filters,
             step, layer->size);
}

const struct layer_type split_convolution_layer = {set_sizes_split, initialise_split, forward_split,
                                                   backward_split};

/* Depthwise convolution: each channel is filtered along time by taps of its own. */
static void set_sizes_depthwise(struct layer *layer)
{
    layer->weight_count = layer->size * layer->in.channels;
    layer->scratch_count = shape_size(layer->in) + 2 * layer->weight_count;
}

static void initialise_depthwise(const struct layer *layer, struct random *random)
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

static void forward_depthwise(const struct layer *layer, const struct batch *batch)
{
    memcpy(layer->scratch, layer->weights, layer->weight_count * sizeof(float));
    filter_trials(layer, layer->output, layer->input, batch->trials, leading_zeros(layer->size));
}

static void backward_depthwise(const struct layer *layer, const struct batch *batch,
                               const float *gradients, float *input_gradients)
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

const struct layer_type depthwise_layer = {set_sizes_depthwise, initialise_depthwise,
                                           forward_depthwise, backward_depthwise};
