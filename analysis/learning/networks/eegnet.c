/* EEGNet-8,2 (Lawhern et al., 2018), as in Table D.1 of Shishkin's dissertation. */
#include <math.h>

#include "analysis/learning/networks/network_stage.h"
#include "base/memory.h"

enum { FIRST_POOL = 4, SEPARABLE_KERNEL = 16, POINTWISE_FILTERS = 16, SECOND_POOL = 8 };
enum { FEATURE_KERNEL_MAX = 64 };

static bool measure(struct network_geometry *geometry, const struct row_layout *layout,
                    const double *settings, struct error *error)
{
    (void)settings;
    (void)error;
    size_t kernel = layout->rate > 0 ? (size_t)fmin(round(layout->rate / 2), KERNEL_MAX)
                                     : MIN(geometry->length / 2, FEATURE_KERNEL_MAX);
    geometry->kernel = CLAMP(kernel, 1, geometry->length);
    return true;
}

/* A pool is never longer than what is left. */
static void end_block(struct network *network, size_t pool, float dropout)
{
    network_add(network, (struct layer){&batch_norm_layer});
    network_add(network, (struct layer){&elu_layer});
    network_add(network,
                (struct layer){&average_pool_layer, .size = MIN(pool, network->shape.width)});
    network_add(network, (struct layer){&dropout_layer, .share = dropout});
}

static bool build(struct network *network, const struct network_geometry *geometry, float dropout)
{
    if (geometry->kernel < 1 || geometry->kernel > KERNEL_MAX) {
        return false;
    }
    network->shape = (struct shape){1, 1, geometry->length, geometry->channels};
    network_add(network, (struct layer){&filter_bank_layer, .size = geometry->kernel});
    end_block(network, FIRST_POOL, dropout);
    network_add(network, (struct layer){&depthwise_layer, .size = SEPARABLE_KERNEL});
    network_add(network,
                (struct layer){&convolution_layer, .filters = POINTWISE_FILTERS, .size = 1});
    end_block(network, SECOND_POOL, dropout);
    add_dense(network, geometry->classes);
    return true;
}

const struct architecture eegnet = {
    .title = "EEGNet",
    .stage = NETWORK_STAGE("eegnet", TRAINING_PARAMETERS, {"rhythms", -1, 0, 1, true}),
    .defaults = {[SET_EPOCHS] = 100,
                 [SET_PATIENCE] = 25,
                 [SET_BATCH] = 16,
                 [SET_LEARNING_RATE] = 0.003,
                 [SET_DROPOUT] = 0.25},
    .sweep = shishkin_sweep,
    .measure = measure,
    .build = build,
};

const struct algorithm eegnet_classifier = {
    .name = "eegnet",
    .summary = "A compact convolutional network, on samples or any features",
    .prose = "the EEGNet convolutional network",
    .stages = {&eegnet.stage},
    .input = INPUT_SAMPLES,
};
