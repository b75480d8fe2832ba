/* Average and max pooling. */
#include <string.h>

#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/layer_loops.h"

static void set_sizes_average(struct layer *layer)
{
    layer->out.width = layer->in.width / layer->size;
}

static void forward_average(const struct layer *layer, const struct batch *batch)
{
    size_t channels = layer->in.channels;
    float share = 1 / (float)layer->size;
    float *restrict out = layer->output;
    memset(out, 0, batch->trials * shape_size(layer->out) * sizeof(float));
    for (size_t trial = 0; trial < batch->trials; trial++) {
        const float *restrict in = layer->input + trial * shape_size(layer->in);
        for (size_t t = 0; t < layer->out.width; t++, out += channels) {
            for (size_t k = 0; k < layer->size; k++, in += channels) {
                for (size_t c = 0; c < channels; c++) {
                    out[c] += share * in[c];
                }
            }
        }
    }
}

static void backward_average(const struct layer *layer, const struct batch *batch,
                             const float *restrict gradients, float *restrict input_gradients)
{
    size_t channels = layer->in.channels;
    size_t unused = layer->in.width % layer->size * channels;
    float share = 1 / (float)layer->size;
    for (size_t trial = 0; trial < batch->trials; trial++, input_gradients += unused) {
        for (size_t t = 0; t < layer->out.width; t++, gradients += channels) {
            for (size_t k = 0; k < layer->size; k++, input_gradients += channels) {
                for (size_t c = 0; c < channels; c++) {
                    input_gradients[c] = share * gradients[c];
                }
            }
        }
        memset(input_gradients, 0, unused * sizeof(float));
    }
}

const struct layer_type average_pool_layer = {set_sizes_average, NULL, forward_average,
                                              backward_average};

static struct pool_window window_of(const struct layer *layer)
{
    return (struct pool_window){layer->in.height > 1 ? layer->size : 1, layer->size,
                                layer->in.channels, layer->in.width * layer->in.channels};
}

/* `saved` holds where in its frame each output came from. */
static void set_sizes_max(struct layer *layer)
{
    struct pool_window window = window_of(layer);
    layer->out.height = (layer->in.height - window.rows) / layer->stride + 1;
    layer->out.width = (layer->in.width - window.columns) / layer->stride + 1;
    layer->saved_count = shape_size(layer->out);
}

static void forward_max(const struct layer *layer, const struct batch *batch)
{
    const struct layer_loops *loops = layer_loops();
    struct pool_window window = window_of(layer);
    size_t at = 0;
    for (size_t frame = 0; frame < batch->trials * layer->in.frames; frame++) {
        const float *in = layer->input + frame * layer->in.height * window.row_stride;
        for (size_t row = 0; row < layer->out.height; row++) {
            for (size_t column = 0; column < layer->out.width; column++, at += window.channels) {
                size_t start = layer->stride * (row * window.row_stride + column * window.channels);
                loops->largest(layer->output + at, (int32_t *)layer->saved + at, in, start,
                               &window);
            }
        }
    }
}

static void backward_max(const struct layer *layer, const struct batch *batch,
                         const float *gradients, float *input_gradients)
{
    const int32_t *positions = (const int32_t *)layer->saved;
    size_t inputs = shape_size(layer->in) / layer->in.frames;
    size_t outputs = shape_size(layer->out) / layer->in.frames;
    for (size_t frame = 0; frame < batch->trials * layer->in.frames; frame++) {
        float *frame_gradients =
            memset(input_gradients + frame * inputs, 0, inputs * sizeof(float));
        for (size_t i = frame * outputs; i < (frame + 1) * outputs; i++) {
            frame_gradients[positions[i]] += gradients[i];
        }
    }
}

const struct layer_type max_pool_layer = {set_sizes_max, NULL, forward_max, backward_max};
