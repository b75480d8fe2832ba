/* Filtering, batch norm and mixing are all linear once the norm's statistics are known, and
 * lag_moments gives those. So the channels are mixed first, and only the 16 mixes are filtered, in
 * place of 8 copies of every channel. The result and its gradients are the same. */
#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layers/lag_moments.h"
#include "analysis/learning/networks/product.h"
#include "base/memory.h"

enum { MIXES = BANK_FILTERS * BANK_DEPTH };

/* Where each kind lies, among the weights or their gradients. */
struct bank {
    float *taps, *scales, *shifts, *mixes;
};

/* Kept in the layer's work, from the forward pass to the backward one. */
struct folded {
    float means[MIXES], roots[MIXES]; /* for each filter: of its outputs, and 1 ÷ their SD */
    float totals[MIXES];              /* of each mix's weights */
    float taps[]; /* [tap][mix] with the norm's gain in them, their gradients, then the moments */
};

static struct bank bank_in(float *values, const struct layer *layer)
{
    float *scales = values + layer->size * BANK_FILTERS;
    return (struct bank){values, scales, scales + BANK_FILTERS, scales + 2 * BANK_FILTERS};
}

static struct folded *folded_of(const struct layer *layer)
{
    return (struct folded *)layer->work;
}

static struct lag_moments moments_of(const struct layer *layer)
{
    float *means = folded_of(layer)->taps + 2 * layer->size * MIXES;
    return (struct lag_moments){means, means + layer->size};
}

/* The depthwise layer that filters one trial's mixes. */
static struct layer filter_of(const struct layer *layer)
{
    struct layer filter = {&depthwise_layer, .size = layer->size, .in = layer->out};
    depthwise_layer.plan(&filter);
    return filter;
}

static struct layer filter_for_trial(const struct layer *layer, size_t trial)
{
    struct layer filter = filter_of(layer);
    size_t size = shape_size(layer->out);
    filter.input = layer->memo + trial * size;
    filter.output = layer->output + trial * size;
    filter.weights = folded_of(layer)->taps;
    filter.gradients = filter.weights + filter.weight_count;
    filter.scratch = layer->scratch + size;
    return filter;
}

static void plan(struct layer *layer)
{
    layer->out.channels = MIXES;
    layer->weight_count = (layer->size + 2) * BANK_FILTERS + layer->in.channels * MIXES;
    layer->statistic_count = 2 * BANK_FILTERS;
    layer->memo_count = shape_size(layer->out);
    layer->work_count =
        sizeof(struct folded) / sizeof(float) + layer->size * (2 * MIXES + 1 + BANK_FILTERS);
    size_t filtering = shape_size(layer->out) + filter_of(layer).scratch_count;
    layer->scratch_count = MAX(filtering, lag_moments_scratch(layer));
}

static void initialise(const struct layer *layer, struct random *random)
{
    struct bank bank = bank_in(layer->weights, layer);
    size_t channels = layer->in.channels;
    fill_uniform(bank.taps, layer->size * BANK_FILTERS, 1 / sqrt((double)layer->size), random);
    fill_uniform(bank.mixes, channels * MIXES, 1 / sqrt((double)channels), random);
    for (size_t f = 0; f < BANK_FILTERS; f++) {
        bank.scales[f] = layer->statistics[BANK_FILTERS + f] = 1;
        bank.shifts[f] = layer->statistics[f] = 0;
    }
}

static void find_statistics(const struct layer *layer, const struct flow *flow)
{
    struct lag_moments moments = moments_of(layer);
    if (flow->training) {
        lag_moments_measure(moments, layer, flow->trials);
    }
    for (size_t f = 0; f < BANK_FILTERS; f++) {
        float *running = layer->statistics + f;
        double mean = running[0];
        double variance = running[BANK_FILTERS];
        if (flow->training) {
            int taps = (int)layer->size;
            const float *filter = layer->weights + f;
            mean = cblas_dsdot(taps, filter, BANK_FILTERS, moments.means, 1);
            double square =
                cblas_dsdot(taps, filter, BANK_FILTERS, moments.products + f, BANK_FILTERS);
            variance = MAX(square - mean * mean, 0);
            follow_statistics(running, running + BANK_FILTERS, mean, variance,
                              flow->trials * shape_size(layer->in), flow);
        }
        folded_of(layer)->means[f] = (float)mean;
        folded_of(layer)->roots[f] = (float)(1 / sqrt(variance + VARIANCE_FLOOR));
    }
}

static void forward(const struct layer *layer, const struct flow *flow)
{
    struct bank bank = bank_in(layer->weights, layer);
    struct folded *folded = folded_of(layer);
    size_t channels = layer->in.channels;
    float offsets[MIXES];
    find_statistics(layer, flow);
    for (size_t m = 0; m < MIXES; m++) {
        size_t f = m / BANK_DEPTH;
        float gain = bank.scales[f] * folded->roots[f];
        folded->totals[m] = 0;
        for (size_t c = 0; c < channels; c++) {
            folded->totals[m] += bank.mixes[c * MIXES + m];
        }
        offsets[m] = folded->totals[m] * (bank.shifts[f] - gain * folded->means[f]);
        for (size_t k = 0; k < layer->size; k++) {
            folded->taps[k * MIXES + m] = gain * bank.taps[k * BANK_FILTERS + f];
        }
    }
    for (size_t trial = 0; trial < flow->trials; trial++) {
        struct layer filter = filter_for_trial(layer, trial);
        multiply(PRODUCT_SET, layer->memo + trial * layer->memo_count, MIXES,
                 plain(layer->input + trial * shape_size(layer->in), channels),
                 plain(bank.mixes, MIXES), layer->in.width, MIXES, channels);
        depthwise_layer.forward(&filter, &(struct flow){.trials = 1});
        for (size_t t = 0; t < layer->in.width; t++) {
            for (size_t m = 0; m < MIXES; m++) {
                filter.output[t * MIXES + m] += offsets[m];
            }
        }
    }
}

/* Carries the gradients of one filter's folded taps and offsets back to the real weights. */
static void unfold(const struct layer *layer, size_t f, const float *offset_slopes)
{
    struct bank bank = bank_in(layer->weights, layer);
    struct bank gradients = bank_in(layer->gradients, layer);
    struct lag_moments moments = moments_of(layer);
    const struct folded *folded = folded_of(layer);
    const float *tap_slopes = folded->taps + layer->size * MIXES;
    float mean = folded->means[f];
    float root = folded->roots[f];
    float gain = bank.scales[f] * root;
    float by_gain = 0;
    float by_shift = 0;
    for (size_t m = f * BANK_DEPTH; m < (f + 1) * BANK_DEPTH; m++) {
        by_shift += folded->totals[m] * offset_slopes[m];
        for (size_t c = 0; c < layer->in.channels; c++) {
            gradients.mixes[c * MIXES + m] += offset_slopes[m] * (bank.shifts[f] - gain * mean);
        }
        for (size_t k = 0; k < layer->size; k++) {
            by_gain += tap_slopes[k * MIXES + m] * bank.taps[k * BANK_FILTERS + f];
            gradients.taps[k * BANK_FILTERS + f] += gain * tap_slopes[k * MIXES + m];
        }
    }
    by_gain -= mean * by_shift;
    gradients.scales[f] += by_gain * root;
    gradients.shifts[f] += by_shift;
    for (size_t k = 0; k < layer->size; k++) {
        float covariance = moments.products[k * BANK_FILTERS + f] - mean * moments.means[k];
        gradients.taps[k * BANK_FILTERS + f] -=
            gain * (by_gain * root * root * covariance + by_shift * moments.means[k]);
    }
}

static void backward(const struct layer *layer, const struct flow *flow, const float *slopes,
                     float *input_slopes)
{
    (void)input_slopes;
    size_t channels = layer->in.channels;
    float offset_slopes[MIXES] = {0};
    memset(folded_of(layer)->taps + layer->size * MIXES, 0, layer->size * MIXES * sizeof(float));
    for (size_t trial = 0; trial < flow->trials; trial++, slopes += layer->memo_count) {
        struct layer filter = filter_for_trial(layer, trial);
        depthwise_layer.backward(&filter, &(struct flow){.trials = 1}, slopes, layer->scratch);
        multiply(PRODUCT_ADD, bank_in(layer->gradients, layer).mixes, MIXES,
                 turned(layer->input + trial * shape_size(layer->in), channels),
                 plain(layer->scratch, MIXES), channels, MIXES, layer->in.width);
        for (size_t t = 0; t < layer->in.width; t++) {
            for (size_t m = 0; m < MIXES; m++) {
                offset_slopes[m] += slopes[t * MIXES + m];
            }
        }
    }
    for (size_t f = 0; f < BANK_FILTERS; f++) {
        unfold(layer, f, offset_slopes);
    }
}

const struct layer_type filter_bank_layer = {plan, initialise, forward, backward};
