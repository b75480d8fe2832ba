/* Batch normalisation (Ioffe and Szegedy, 2015). The loops take several steps at once, with each
 * channel's numbers repeated to match, so that any number of channels fills whole vectors. */
#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/layer_loops.h"
#include "base/memory.h"

enum { STEPS = SIMD_WIDTH_MAX };

/* The scratch holds these, a period each. */
enum { CENTRES, SUMS, PRODUCTS, SCALES, INPUT_SCALES, SHIFTS, TABLES };

static size_t period_of(const struct layer *layer)
{
    return STEPS * layer->in.channels;
}

static float *table(const struct layer *layer, size_t which)
{
    return layer->scratch + which * period_of(layer);
}

static void set_channel(const struct layer *layer, size_t which, size_t channel, double value)
{
    for (size_t i = channel; i < period_of(layer); i += layer->in.channels) {
        table(layer, which)[i] = (float)value;
    }
}

static double channel_total(const struct layer *layer, size_t which, size_t channel)
{
    double total = 0;
    for (size_t i = channel; i < period_of(layer); i += layer->in.channels) {
        total += table(layer, which)[i];
    }
    return total;
}

/* The work holds each channel's mean, then 1 ÷ its SD. */
static void set_sizes(struct layer *layer)
{
    layer->weight_count = layer->statistic_count = layer->work_count = 2 * layer->in.channels;
    layer->scratch_count = TABLES * period_of(layer);
}

static void initialise(const struct layer *layer, struct random *random)
{
    (void)random;
    size_t channels = layer->in.channels;
    for (size_t c = 0; c < channels; c++) {
        layer->weights[c] = layer->statistics[channels + c] = 1;
        layer->weights[channels + c] = layer->statistics[c] = 0;
    }
}

static void sum_about(const struct layer *layer, const float *centres, const float *gradients,
                      size_t count)
{
    for (size_t c = 0; c < layer->in.channels; c++) {
        set_channel(layer, CENTRES, c, centres[c]);
    }
    memset(table(layer, SUMS), 0, 2 * period_of(layer) * sizeof(float));
    layer_loops()->accumulate(table(layer, SUMS), table(layer, PRODUCTS), gradients, layer->input,
                              table(layer, CENTRES), count, period_of(layer));
}

static void forward(const struct layer *layer, const struct batch *batch)
{
    size_t channels = layer->in.channels;
    size_t count = batch->trials * shape_size(layer->in);
    size_t steps = count / channels;
    if (batch->training) {
        /* Sums about the first values lose no precision to a large mean. */
        sum_about(layer, layer->input, NULL, count);
    }
    for (size_t c = 0; c < channels; c++) {
        float *running = layer->statistics + c;
        double mean = running[0];
        double variance = running[channels];
        if (batch->training) {
            double offset = channel_total(layer, SUMS, c) / (double)steps;
            double square = channel_total(layer, PRODUCTS, c) / (double)steps;
            mean = layer->input[c] + offset;
            variance = MAX(square - offset * offset, 0);
            follow_statistics(running, running + channels, mean, variance, steps, batch);
        }
        double root = 1 / sqrt(variance + VARIANCE_FLOOR);
        double gain = layer->weights[c] * root;
        layer->work[c] = (float)mean;
        layer->work[channels + c] = (float)root;
        set_channel(layer, SCALES, c, gain);
        set_channel(layer, SHIFTS, c, layer->weights[channels + c] - gain * mean);
    }
    layer_loops()->combine(layer->output, layer->input, table(layer, SCALES), NULL, NULL,
                           table(layer, SHIFTS), count, period_of(layer));
}

static void backward(const struct layer *layer, const struct batch *batch, const float *gradients,
                     float *input_gradients)
{
    size_t channels = layer->in.channels;
    size_t count = batch->trials * shape_size(layer->in);
    size_t steps = count / channels;
    sum_about(layer, layer->work, gradients, count);
    for (size_t c = 0; c < channels; c++) {
        double root = layer->work[channels + c];
        double gain = layer->weights[c] * root;
        double scale_gradient = channel_total(layer, PRODUCTS, c) * root;
        double shift_gradient = channel_total(layer, SUMS, c);
        double input_scale = -gain * root * scale_gradient / (double)steps;
        layer->weight_gradients[c] += (float)scale_gradient;
        layer->weight_gradients[channels + c] += (float)shift_gradient;
        set_channel(layer, SCALES, c, gain);
        set_channel(layer, INPUT_SCALES, c, input_scale);
        set_channel(layer, SHIFTS, c,
                    -gain * shift_gradient / (double)steps - input_scale * layer->work[c]);
    }
    if (input_gradients) {
        layer_loops()->combine(input_gradients, gradients, table(layer, SCALES), layer->input,
                               table(layer, INPUT_SCALES), table(layer, SHIFTS), count,
                               period_of(layer));
    }
}

const struct layer_type batch_norm_layer = {set_sizes, initialise, forward, backward};
