/* The layers that treat each value alone. */
#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/layer_loops.h"

static size_t value_count(const struct layer *layer, const struct flow *flow)
{
    return flow->trials * shape_size(layer->in);
}

static void forward_elu(const struct layer *layer, const struct flow *flow)
{
    layer_loops()->elu(layer->output, layer->input, value_count(layer, flow));
}

static void backward_elu(const struct layer *layer, const struct flow *flow, const float *slopes,
                         float *input_slopes)
{
    layer_loops()->elu_slopes(input_slopes, slopes, layer->output, value_count(layer, flow));
}

const struct layer_type elu_layer = {.forward = forward_elu, .backward = backward_elu};

static void backward_relu(const struct layer *layer, const struct flow *flow, const float *slopes,
                          float *input_slopes)
{
    for (size_t i = 0; i < value_count(layer, flow); i++) {
        input_slopes[i] = layer->input[i] <= 0 ? 0 : slopes[i];
    }
}

static void forward_relu(const struct layer *layer, const struct flow *flow)
{
    backward_relu(layer, flow, layer->input, layer->output);
}

const struct layer_type relu_layer = {.forward = forward_relu, .backward = backward_relu};

static void backward_dropout(const struct layer *layer, const struct flow *flow,
                             const float *slopes, float *input_slopes)
{
    layer_loops()->drop(input_slopes, slopes, value_count(layer, flow),
                        flow->training ? layer->share : 0, flow->seed);
}

static void forward_dropout(const struct layer *layer, const struct flow *flow)
{
    backward_dropout(layer, flow, layer->input, layer->output);
}

const struct layer_type dropout_layer = {.forward = forward_dropout, .backward = backward_dropout};
