/* The video CNN's 3 × 3 convolutions. Between Winograd's transforms, each is one matrix product for
 * each of a tile's terms. */
#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/layer_loops.h"
#include "analysis/learning/networks/winograd.h"
#include "base/memory.h"

enum { TILES_AT_ONCE = 32 }; /* whose terms stay in the processor's cache */

static const struct winograd *winograd(void)
{
    static const struct winograd *const levels[] = VARIANT_ADDRESSES(winograd);
    return levels[vector_level()];
}

static size_t pair_count(const struct layer *layer)
{
    return layer->size * layer->filters;
}

/* A power of two would put all of a filter's terms in one set of the cache. */
static size_t filter_stride(const struct layer *layer)
{
    return pair_count(layer) + CHANNEL_BLOCK;
}

static size_t bias_start(const struct layer *layer)
{
    return FILTER_SIDE * FILTER_SIDE * pair_count(layer);
}

static void set_sizes(struct layer *layer)
{
    layer->out.channels = layer->filters;
    layer->weight_count = bias_start(layer) + layer->filters;
    layer->scratch_count = TILE_TERMS * (TILES_AT_ONCE * (layer->in.channels + layer->filters) +
                                         2 * filter_stride(layer));
}

/* He's bound keeps the signal's size through a stack with no batch norm. */
static void initialise(const struct layer *layer, struct random *random)
{
    double inputs = (double)(FILTER_SIDE * FILTER_SIDE * layer->size);
    fill_uniform(layer->weights, bias_start(layer), sqrt(6 / inputs), random);
    memset(layer->weights + bias_start(layer), 0, layer->filters * sizeof(float));
}

/* The scratch, and the distances between the terms of neighbouring tiles. */
struct terms {
    float *inputs, *outputs, *filters, *gradients;
    size_t input_stride, output_stride;
    size_t tile_count;
};

static struct terms prepare_terms(const struct layer *layer, const struct batch *batch)
{
    size_t across = layer->in.width / TILE_SIDE;
    struct terms terms = {
        .inputs = layer->scratch,
        .input_stride = TILE_TERMS * layer->in.channels,
        .output_stride = TILE_TERMS * layer->filters,
        .tile_count = batch->trials * layer->in.frames * across * across,
    };
    terms.outputs = terms.inputs + TILES_AT_ONCE * terms.input_stride;
    terms.filters = terms.outputs + TILES_AT_ONCE * terms.output_stride;
    terms.gradients = terms.filters + TILE_TERMS * filter_stride(layer);
    return terms;
}

static struct tiles tiles_from(size_t first, const struct terms *terms, struct shape shape)
{
    return (struct tiles){shape.width, shape.channels, first,
                          MIN(TILES_AT_ONCE, terms->tile_count - first)};
}

static void forward(const struct layer *layer, const struct batch *batch)
{
    const struct winograd *maps = winograd();
    struct terms terms = prepare_terms(layer, batch);
    maps->spread_filters(terms.filters, filter_stride(layer), layer->weights, pair_count(layer));
    for (size_t first = 0; first < terms.tile_count; first += TILES_AT_ONCE) {
        struct tiles tiles = tiles_from(first, &terms, layer->in);
        maps->spread_inputs(terms.inputs, layer->input, tiles);
        for (size_t i = 0; i < TILE_TERMS; i++) {
            multiply(PRODUCT_SET, terms.outputs + i * layer->filters, terms.output_stride,
                     plain(terms.inputs + i * tiles.channels, terms.input_stride),
                     plain(terms.filters + i * filter_stride(layer), layer->filters), tiles.count,
                     layer->filters, layer->size);
        }
        maps->gather_outputs(layer->output, terms.outputs, layer->weights + bias_start(layer),
                             tiles_from(first, &terms, layer->out));
    }
}

/* As [filter][channel]: BLAS is twice as slow on small products whose second factor is transposed.
 */
static void spread_transposed_filters(const struct layer *layer, const struct terms *terms)
{
    size_t pairs = pair_count(layer);
    for (size_t at = 0; at < bias_start(layer); at += pairs) {
        cblas_somatcopy(CblasRowMajor, CblasTrans, (int)layer->size, (int)layer->filters, 1,
                        layer->weights + at, (int)layer->filters, terms->gradients + at,
                        (int)layer->size);
    }
    winograd()->spread_filters(terms->filters, filter_stride(layer), terms->gradients, pairs);
}

static void backward(const struct layer *layer, const struct batch *batch, const float *gradients,
                     float *input_gradients)
{
    const struct winograd *maps = winograd();
    struct terms terms = prepare_terms(layer, batch);
    size_t stride = filter_stride(layer);
    if (input_gradients) {
        spread_transposed_filters(layer, &terms);
        memset(input_gradients, 0, batch->trials * shape_size(layer->in) * sizeof(float));
    }
    for (size_t first = 0; first < terms.tile_count; first += TILES_AT_ONCE) {
        struct tiles tiles = tiles_from(first, &terms, layer->in);
        maps->spread_inputs(terms.inputs, layer->input, tiles);
        maps->spread_output_gradients(terms.outputs, layer->weight_gradients + bias_start(layer),
                                      gradients, layer->output,
                                      tiles_from(first, &terms, layer->out));
        for (size_t i = 0; i < TILE_TERMS; i++) {
            float *inputs = terms.inputs + i * tiles.channels;
            struct factor outputs = plain(terms.outputs + i * layer->filters, terms.output_stride);
            multiply(first == 0 ? PRODUCT_SET : PRODUCT_ADD, terms.gradients + i * stride,
                     layer->filters, transposed(inputs, terms.input_stride), outputs, layer->size,
                     layer->filters, tiles.count);
            if (input_gradients) {
                multiply(PRODUCT_SET, inputs, terms.input_stride, outputs,
                         plain(terms.filters + i * stride, layer->size), tiles.count, layer->size,
                         layer->filters);
            }
        }
        if (input_gradients) {
            maps->add_input_gradients(input_gradients, terms.inputs, tiles);
        }
    }
    maps->add_filter_gradients(layer->weight_gradients, terms.gradients, stride, pair_count(layer));
}

const struct layer_type image_convolution_layer = {set_sizes, initialise, forward, backward};
