/* The layers that treat each value alone: ELU, ReLU and dropout. */
#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/layer_loops.h"

static size_t value_count(const struct layer *layer, const struct batch *batch)
{
    return batch->trials * shape_size(layer->in);
}

static void forward_elu(const struct layer *layer, const struct batch *batch)
{
    layer_loops()->elu(layer->output, layer->input, value_count(layer, batch));
}

static void backward_elu(const struct layer *layer, const struct batch *batch,
                         const float *gradients, float *input_gradients)
{
    layer_loops()->elu_gradients(input_gradients, gradients, layer->output,
                                 value_count(layer, batch));
}

const struct layer_type elu_layer = {.forward = forward_elu, .backward = backward_elu};

static void backward_relu(const struct layer *layer, const struct batch *batch,
                          const float *gradients, float *input_gradients)
{
    for (size_t i = 0; i < value_count(layer, batch); i++) {
        input_gradients[i] = layer->input[i] <= 0 ? 0 : gradients[i];
    }
}

static void forward_relu(const struct layer *layer, const struct batch *batch)
{
    backward_relu(layer, batch, layer->input, layer->output);
}

const struct layer_type relu_layer = {.forward = forward_relu, .backward = backward_relu};

static void backward_dropout(const struct layer *layer, const struct batch *batch,
                             const float *gradients, float *input_gradients)
{
    layer_loops()->drop(input_gradients, gradients, value_count(layer, batch),
                        batch->training ? layer->share : 0, batch->seed);
}

static void forward_dropout(const struct layer *layer, const struct batch *batch)
{
    backward_dropout(layer, batch, layer->input, layer->output);
}

const struct layer_type dropout_layer = {.forward = forward_dropout, .backward = backward_dropout};
