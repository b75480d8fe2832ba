#include "analysis/learning/networks/network.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "analysis/numerics/vector_level.h"
#include "base/memory.h"
#include "base/os/libc.h"

void network_add(struct network *network, struct layer layer)
{
    assert(network->layer_count < NETWORK_LAYERS_MAX);
    layer.in = layer.out = network->shape;
    if (layer.type->set_sizes) {
        layer.type->set_sizes(&layer);
    }
    network->layers[network->layer_count++] = layer;
    network->shape = layer.out;
    network->weight_count += layer.weight_count;
    network->statistic_count += layer.statistic_count;
}

/* Deals aligned arrays out of one allocation. Without one, it only counts. */
struct arena {
    float *start;
    size_t used;
};

static float *take(struct arena *arena, size_t count)
{
    float *array = arena->start ? arena->start + arena->used : NULL;
    arena->used += (count + SIMD_WIDTH_MAX - 1) / SIMD_WIDTH_MAX * SIMD_WIDTH_MAX;
    return array;
}

/* With no backward pass to keep them for, the outputs take turns in the room for the gradients. */
static size_t share_memory(struct network *network, float *memory, bool learns)
{
    struct arena arena = {memory};
    size_t widest = 0;
    size_t most_scratch = 0;
    for (size_t i = 0; i < network->layer_count; i++) {
        widest = MAX(widest, shape_size(network->layers[i].out));
        most_scratch = MAX(most_scratch, network->layers[i].scratch_count);
    }
    network->state = take(&arena, network_state_count(network));
    network->weight_gradients = take(&arena, learns ? network->weight_count : 0);
    network->input = take(&arena, network->capacity * network_input_size(network));
    network->value_gradients[0] = take(&arena, network->capacity * widest);
    network->value_gradients[1] = take(&arena, network->capacity * widest);
    float *scratch = take(&arena, most_scratch);
    for (size_t i = 0; i < network->layer_count; i++) {
        struct layer *layer = &network->layers[i];
        layer->input = i == 0 ? network->input : layer[-1].output;
        layer->output = learns ? take(&arena, network->capacity * shape_size(layer->out))
                               : network->value_gradients[i % 2];
        layer->saved = take(&arena, network->capacity * layer->saved_count);
        layer->work = take(&arena, layer->work_count);
        layer->scratch = scratch;
    }
    return arena.used;
}

bool network_open(struct network *network, size_t capacity, bool learns, struct error *error)
{
    enum { LARGE = 1 << 19 }; /* floats, from which allocate_large aligns them */
    network->capacity = capacity;
    size_t count = share_memory(network, NULL, learns);
    float *memory = (count < LARGE ? vector_allocate : allocate_large)(count, sizeof(float), error);
    if (!memory) {
        return false;
    }
    share_memory(network, memory, learns);
    size_t weights = 0;
    size_t statistics = network->weight_count;
    for (size_t i = 0; i < network->layer_count; i++) {
        struct layer *layer = &network->layers[i];
        layer->weights = network->state + weights;
        layer->weight_gradients = learns ? network->weight_gradients + weights : NULL;
        layer->statistics = network->state + statistics;
        weights += layer->weight_count;
        statistics += layer->statistic_count;
    }
    return true;
}

void network_initialise(const struct network *network, struct random *random)
{
    for (size_t i = 0; i < network->layer_count; i++) {
        const struct layer *layer = &network->layers[i];
        if (layer->type->initialise) {
            layer->type->initialise(layer, random);
        }
    }
}

/* Each layer drops values out by a seed of its own. */
static struct batch batch_at(const struct batch *batch, size_t layer)
{
    struct random random = random_seeded(batch->seed, layer);
    struct batch own = *batch;
    own.seed = (uint32_t)random_bits(&random);
    return own;
}

const float *network_forward(const struct network *network, const struct batch *batch)
{
    for (size_t i = 0; i < network->layer_count; i++) {
        struct batch own = batch_at(batch, i);
        network->layers[i].type->forward(&network->layers[i], &own);
    }
    return network->layers[network->layer_count - 1].output;
}

void network_backward(const struct network *network, const struct batch *batch)
{
    size_t weights_before = network->weight_count;
    for (size_t i = network->layer_count, turn = 0; weights_before > 0; turn = !turn) {
        const struct layer *layer = &network->layers[--i];
        struct batch own = batch_at(batch, i);
        weights_before -= layer->weight_count;
        layer->type->backward(layer, &own, network->value_gradients[turn],
                              weights_before > 0 ? network->value_gradients[!turn] : NULL);
    }
}

void network_close(struct network *network)
{
    free(network->state);
    network->state = NULL;
}

double cross_entropy(const float *outputs, size_t classes, int label, double weight,
                     float *gradients)
{
    double highest = outputs[0];
    for (size_t k = 1; k < classes; k++) {
        highest = MAX(highest, outputs[k]);
    }
    double sum = 0;
    for (size_t k = 0; k < classes; k++) {
        sum += exp(outputs[k] - highest);
    }
    for (size_t k = 0; gradients && k < classes; k++) {
        gradients[k] = (float)(weight * (exp(outputs[k] - highest) / sum - (k == (size_t)label)));
    }
    return weight * (log(sum) + highest - outputs[label]);
}
