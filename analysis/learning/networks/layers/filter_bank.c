/* EEGNet's first block: temporal filters, batch norm, and spatial filters ("mixes") of the
 * channels.
 *
 * All three are linear once the norm's statistics are known. So the channels are mixed first, and
 * only the 16 mixes are filtered, in place of 8 copies of every channel. The result and its
 * gradients are the same. The statistics are found without filtering: outputs are linear in the
 * taps w, so their mean is w · m and their mean square is wᵀ R w, where m and R are the moments of
 * the padded signal at each lag. */
#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/layer_loops.h"
#include "base/memory.h"

enum { MIXES = BANK_FILTERS * BANK_DEPTH };

/* Over all trials, channels and steps. */
struct lag_moments {
    float *means;    /* m: [tap] */
    float *products; /* R w: [tap][filter] */
};

/* Sums over the trials, and room for one of them. */
struct sums {
    size_t taps, length, channels; /* rounded up to whole blocks */
    float *padded;
    float *total;     /* of the padded trials */
    float *first_row; /* [lag][channel] */
    float *changes;   /* [tap][tap]: from R[i][j] to R[i + 1][j + 1] */
};

static struct sums lay_out(const struct layer *bank)
{
    size_t blocks = (bank->in.channels + CHANNEL_BLOCK - 1) / CHANNEL_BLOCK;
    return (struct sums){bank->size, bank->in.width, blocks * CHANNEL_BLOCK};
}

static size_t padded_size(const struct sums *sums)
{
    return (sums->length + sums->taps - 1) * sums->channels;
}

static size_t lag_moments_scratch(const struct layer *bank)
{
    struct sums sums = lay_out(bank);
    return 2 * padded_size(&sums) + sums.taps * (sums.channels + sums.taps);
}

/* Adds `sign` × the products of `count` steps to a square on the diagonal of the changes. */
static void add_products(const struct sums *sums, size_t corner, const float *steps, size_t count,
                         float sign)
{
    int channels = (int)sums->channels;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)count, channels, sign,
                steps, channels, steps, channels, 1, sums->changes + corner * (sums->taps + 1),
                (int)sums->taps);
}

static void add_trial(const struct sums *sums)
{
    size_t before = leading_zeros(sums->taps);
    const float *padded = sums->padded;
    cblas_saxpy((int)padded_size(sums), 1, padded, 1, sums->total, 1);
    layer_loops()->correlate(sums->first_row, padded, padded, sums->taps, sums->length,
                             sums->channels);
    add_products(sums, before, padded + before * sums->channels, sums->taps - 1 - before, -1);
    add_products(sums, 0, padded + sums->length * sums->channels, before, 1);
}

static double sum_of(const float *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

static void find_means(float *means, const struct sums *sums, double scale)
{
    size_t step = sums->channels;
    double sum = sum_of(sums->total, sums->length * step);
    for (size_t k = 0; k < sums->taps; k++) {
        if (k > 0) {
            sum += sum_of(sums->total + (sums->length + k - 1) * step, step) -
                   sum_of(sums->total + (k - 1) * step, step);
        }
        means[k] = (float)(sum * scale);
    }
}

/* Turns the changes into R itself. Its first row is a correlation, and each step down a diagonal
 * loses one product from the start of the padded signal and gains one at its end. */
static void walk_diagonals(const struct sums *sums, double scale)
{
    size_t taps = sums->taps;
    for (size_t lag = 0; lag < taps; lag++) {
        double sum = sum_of(sums->first_row + lag * sums->channels, sums->channels);
        for (size_t i = 0, j = lag; j < taps; i++, j++) {
            float moment = (float)(sum * scale);
            sum += sums->changes[i * taps + j];
            sums->changes[i * taps + j] = sums->changes[j * taps + i] = moment;
        }
    }
}

static void lag_moments_measure(struct lag_moments moments, const struct layer *bank, size_t trials)
{
    struct sums sums = lay_out(bank);
    sums.padded = bank->scratch;
    sums.total = sums.padded + padded_size(&sums);
    sums.first_row = sums.total + padded_size(&sums);
    sums.changes = sums.first_row + sums.taps * sums.channels;
    memset(sums.total, 0, (lag_moments_scratch(bank) - padded_size(&sums)) * sizeof(float));
    size_t size = shape_size(bank->in);
    for (size_t trial = 0; trial < trials; trial++) {
        pad_signal(sums.padded, sums.channels, bank->input + trial * size, bank->in,
                   leading_zeros(sums.taps), sums.taps);
        add_trial(&sums);
    }
    double scale = 1 / (double)(trials * size);
    find_means(moments.means, &sums, scale);
    walk_diagonals(&sums, scale);
    multiply(PRODUCT_SET, moments.products, BANK_FILTERS, plain(sums.changes, sums.taps),
             plain(bank->weights, BANK_FILTERS), sums.taps, BANK_FILTERS, sums.taps);
}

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
    depthwise_layer.set_sizes(&filter);
    return filter;
}

static struct layer filter_for_trial(const struct layer *layer, size_t trial)
{
    struct layer filter = filter_of(layer);
    size_t size = shape_size(layer->out);
    filter.input = layer->saved + trial * size;
    filter.output = layer->output + trial * size;
    filter.weights = folded_of(layer)->taps;
    filter.weight_gradients = filter.weights + filter.weight_count;
    filter.scratch = layer->scratch + size;
    return filter;
}

static void set_sizes(struct layer *layer)
{
    layer->out.channels = MIXES;
    layer->weight_count = (layer->size + 2) * BANK_FILTERS + layer->in.channels * MIXES;
    layer->statistic_count = 2 * BANK_FILTERS;
    layer->saved_count = shape_size(layer->out);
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

static void find_statistics(const struct layer *layer, const struct batch *batch)
{
    struct lag_moments moments = moments_of(layer);
    if (batch->training) {
        lag_moments_measure(moments, layer, batch->trials);
    }
    for (size_t f = 0; f < BANK_FILTERS; f++) {
        float *running = layer->statistics + f;
        double mean = running[0];
        double variance = running[BANK_FILTERS];
        if (batch->training) {
            int taps = (int)layer->size;
            const float *filter = layer->weights + f;
            mean = cblas_dsdot(taps, filter, BANK_FILTERS, moments.means, 1);
            double square =
                cblas_dsdot(taps, filter, BANK_FILTERS, moments.products + f, BANK_FILTERS);
            variance = MAX(square - mean * mean, 0);
            follow_statistics(running, running + BANK_FILTERS, mean, variance,
                              batch->trials * shape_size(layer->in), batch);
        }
        folded_of(layer)->means[f] = (float)mean;
        folded_of(layer)->roots[f] = (float)(1 / sqrt(variance + VARIANCE_FLOOR));
    }
}

static void forward(const struct layer *layer, const struct batch *batch)
{
    struct bank bank = bank_in(layer->weights, layer);
    struct folded *folded = folded_of(layer);
    size_t channels = layer->in.channels;
    float offsets[MIXES];
    find_statistics(layer, batch);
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
    for (size_t trial = 0; trial < batch->trials; trial++) {
        struct layer filter = filter_for_trial(layer, trial);
        multiply(PRODUCT_SET, layer->saved + trial * layer->saved_count, MIXES,
                 plain(layer->input + trial * shape_size(layer->in), channels),
                 plain(bank.mixes, MIXES), layer->in.width, MIXES, channels);
        depthwise_layer.forward(&filter, &(struct batch){.trials = 1});
        for (size_t t = 0; t < layer->in.width; t++) {
            for (size_t m = 0; m < MIXES; m++) {
                filter.output[t * MIXES + m] += offsets[m];
            }
        }
    }
}

/* Carries the gradients of one filter's folded taps and offsets back to the real weights. */
static void unfold(const struct layer *layer, size_t f, const float *offset_gradients)
{
    struct bank bank = bank_in(layer->weights, layer);
    struct bank gradients = bank_in(layer->weight_gradients, layer);
    struct lag_moments moments = moments_of(layer);
    const struct folded *folded = folded_of(layer);
    const float *tap_gradients = folded->taps + layer->size * MIXES;
    float mean = folded->means[f];
    float root = folded->roots[f];
    float gain = bank.scales[f] * root;
    float gain_gradient = 0;
    float shift_gradient = 0;
    for (size_t m = f * BANK_DEPTH; m < (f + 1) * BANK_DEPTH; m++) {
        shift_gradient += folded->totals[m] * offset_gradients[m];
        for (size_t c = 0; c < layer->in.channels; c++) {
            gradients.mixes[c * MIXES + m] += offset_gradients[m] * (bank.shifts[f] - gain * mean);
        }
        for (size_t k = 0; k < layer->size; k++) {
            gain_gradient += tap_gradients[k * MIXES + m] * bank.taps[k * BANK_FILTERS + f];
            gradients.taps[k * BANK_FILTERS + f] += gain * tap_gradients[k * MIXES + m];
        }
    }
    gain_gradient -= mean * shift_gradient;
    gradients.scales[f] += gain_gradient * root;
    gradients.shifts[f] += shift_gradient;
    for (size_t k = 0; k < layer->size; k++) {
        float covariance = moments.products[k * BANK_FILTERS + f] - mean * moments.means[k];
        gradients.taps[k * BANK_FILTERS + f] -=
            gain * (gain_gradient * root * root * covariance + shift_gradient * moments.means[k]);
    }
}

static void backward(const struct layer *layer, const struct batch *batch, const float *gradients,
                     float *input_gradients)
{
    (void)input_gradients;
    size_t channels = layer->in.channels;
    float offset_gradients[MIXES] = {0};
    memset(folded_of(layer)->taps + layer->size * MIXES, 0, layer->size * MIXES * sizeof(float));
    for (size_t trial = 0; trial < batch->trials; trial++, gradients += layer->saved_count) {
        struct layer filter = filter_for_trial(layer, trial);
        depthwise_layer.backward(&filter, &(struct batch){.trials = 1}, gradients, layer->scratch);
        multiply(PRODUCT_ADD, bank_in(layer->weight_gradients, layer).mixes, MIXES,
                 transposed(layer->input + trial * shape_size(layer->in), channels),
                 plain(layer->scratch, MIXES), channels, MIXES, layer->in.width);
        for (size_t t = 0; t < layer->in.width; t++) {
            for (size_t m = 0; m < MIXES; m++) {
                offset_gradients[m] += gradients[t * MIXES + m];
            }
        }
    }
    for (size_t f = 0; f < BANK_FILTERS; f++) {
        unfold(layer, f, offset_gradients);
    }
}

const struct layer_type filter_bank_layer = {set_sizes, initialise, forward, backward};
