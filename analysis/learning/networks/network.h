/* A stack of layers, with the memory to run batches of trials through it. */
#pragma once

#include "analysis/learning/networks/layer.h"
#include "base/error.h"

enum { NETWORK_LAYERS_MAX = 24 };

/* Start from zeros with a `shape`, add layers, and open it. */
struct network {
    struct shape shape; /* of the last layer's output; set another of that size to reshape it */
    struct layer layers[NETWORK_LAYERS_MAX];
    size_t layer_count;
    size_t weight_count, statistic_count;

    size_t capacity; /* trials at once */
    float *state;    /* every layer's weights, then every layer's statistics */
    float *weight_gradients;
    float *input;              /* room for a batch */
    float *value_gradients[2]; /* by a layer's outputs and by its inputs, in turns */
};

void network_add(struct network *network, struct layer layer);

static inline size_t network_state_count(const struct network *network)
{
    return network->weight_count + network->statistic_count;
}

static inline size_t network_input_size(const struct network *network)
{
    return shape_size(network->layers[0].in);
}

/* Leaves the state and gradients unset. Only a network that `learns` can go backward. */
bool network_open(struct network *network, size_t capacity, bool learns, struct error *error);

/* Sets the weights and the statistics of batch norm. */
void network_initialise(const struct network *network, struct random *random);

/* From `input` to the last layer's output, which lasts until the next call. */
const float *network_forward(const struct network *network, const struct batch *batch);

/* After a forward pass in training, adds to the gradients. The loss's gradients by the outputs must
 * be in value_gradients[0]. */
void network_backward(const struct network *network, const struct batch *batch);

void network_close(struct network *network);

/* The cross-entropy of one trial's outputs under a softmax, times `weight`. Sets its gradients,
 * unless they are NULL. */
double cross_entropy(const float *outputs, size_t classes, int label, double weight,
                     float *gradients);
