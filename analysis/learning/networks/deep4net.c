/* Deep4Net (Schirrmeister et al., 2017), as Clayton used it. */
#include <math.h>

#include "analysis/learning/networks/network_stage.h"
#include "base/memory.h"

enum { SMALLEST = 2 }; /* kernel, pool and stride, unless the user asks for less */

static const double setting_rate = 256; /* Hz, at which the `kernel` setting counts samples */

/* The length that leaves one step after the last block. */
static size_t least_length(const struct network_geometry *geometry)
{
    size_t length = 1;
    for (size_t block = 0; block < DEEP_BLOCKS; block++) {
        length = (length - 1) * geometry->stride + geometry->pool + geometry->kernel - 1;
    }
    return length;
}

/* The stride costs most, so it goes first, and a pool that it had covered goes with it. */
static bool shrink(struct network_geometry *geometry)
{
    if (geometry->stride > SMALLEST) {
        geometry->pool -= geometry->pool == geometry->stride;
        geometry->stride--;
        return true;
    }
    size_t *longer = geometry->pool > geometry->kernel ? &geometry->pool : &geometry->kernel;
    if (*longer <= SMALLEST) {
        return false;
    }
    --*longer;
    return true;
}

static bool measure(struct network_geometry *geometry, const struct row_layout *layout,
                    const double *settings, struct error *error)
{
    double kernel = settings[SET_KERNEL] * (layout->rate > 0 ? layout->rate / setting_rate : 1);
    geometry->kernel = (size_t)CLAMP(round(kernel), SMALLEST, KERNEL_MAX);
    geometry->pool = (size_t)settings[SET_POOL];
    geometry->stride = (size_t)settings[SET_STRIDE];
    for (size_t block = 0; block < DEEP_BLOCKS; block++) {
        geometry->filters[block] = (size_t)settings[SET_FILTERS + block];
    }
    while (least_length(geometry) > geometry->length) {
        if (!shrink(geometry)) {
            return FAIL(error,
                        "Deep4Net needs at least %zu %s a channel, and there are only %zu. Use "
                        "longer trials of raw samples, or eegnet.",
                        least_length(geometry), layout->rate > 0 ? "samples" : "values",
                        geometry->length);
        }
    }
    return true;
}

static bool is_possible(const struct network_geometry *geometry)
{
    bool possible = MIN(geometry->kernel, MIN(geometry->pool, geometry->stride)) > 0 &&
                    MAX(geometry->kernel, MAX(geometry->pool, geometry->stride)) <= KERNEL_MAX;
    for (size_t block = 0; block < DEEP_BLOCKS; block++) {
        possible &=
            geometry->filters[block] >= CHANNEL_BLOCK && geometry->filters[block] <= FILTERS_MAX;
    }
    return possible && least_length(geometry) <= geometry->length;
}

static bool build(struct network *network, const struct network_geometry *geometry, float dropout)
{
    if (!is_possible(geometry)) {
        return false;
    }
    network->shape = (struct shape){1, 1, geometry->length, geometry->channels};
    for (size_t block = 0; block < DEEP_BLOCKS; block++) {
        if (block > 0) {
            network_add(network, (struct layer){&dropout_layer, .share = dropout});
        }
        network_add(network,
                    (struct layer){block > 0 ? &convolution_layer : &split_convolution_layer,
                                   geometry->filters[block], geometry->kernel});
        network_add(network, (struct layer){&batch_norm_layer});
        /* ELU only rises, so it gives the same after the pool, on fewer values. */
        network_add(network, (struct layer){&max_pool_layer, .size = geometry->pool,
                                            .stride = geometry->stride});
        network_add(network, (struct layer){&elu_layer});
    }
    add_dense(network, geometry->classes);
    return true;
}

static const struct sweep_axis clayton_sweep[SETTING_COUNT] = {
    [SET_KERNEL] = {4, {5, 10, 20, 40}},         [SET_POOL] = {4, {5, 10, 20, 40}},
    [SET_STRIDE] = {4, {3, 6, 9, 12}},           [SET_FILTERS] = {4, {25, 50, 100, 200}},
    [SET_FILTERS + 1] = {4, {25, 50, 100, 200}}, [SET_FILTERS + 2] = {4, {25, 50, 100, 200}},
    [SET_FILTERS + 3] = {4, {25, 50, 100, 200}},
};

const struct architecture deep4net = {
    .title = "Deep4Net",
    .stage = NETWORK_STAGE("deep4net", TRAINING_PARAMETERS, {"rhythms", -1, 0, 1, true},
                           {"kernel", -1, SMALLEST, 128, true}, {"pool", -1, 1, 128, true},
                           {"stride", -1, 1, 128, true},
                           {"filters1", -1, CHANNEL_BLOCK, FILTERS_MAX, true},
                           {"filters2", -1, CHANNEL_BLOCK, FILTERS_MAX, true},
                           {"filters3", -1, CHANNEL_BLOCK, FILTERS_MAX, true},
                           {"filters4", -1, CHANNEL_BLOCK, FILTERS_MAX, true}),
    .defaults = {[SET_EPOCHS] = 60,
                 [SET_PATIENCE] = 15,
                 [SET_BATCH] = 16,
                 [SET_LEARNING_RATE] = 0.001,
                 [SET_DROPOUT] = 0.5,
                 [SET_KERNEL] = 10,
                 [SET_POOL] = 3,
                 [SET_STRIDE] = 3,
                 [SET_FILTERS] = 25,
                 50,
                 100,
                 200},
    .sweep = clayton_sweep,
    .measure = measure,
    .build = build,
};

const struct algorithm deep4net_classifier = {
    .name = "deep4net",
    .summary = "A convolutional network of four blocks, on samples",
    .prose = "the Deep4Net convolutional network",
    .stages = {&deep4net.stage},
    .input = INPUT_SAMPLES,
    .needs_layout = true,
};
