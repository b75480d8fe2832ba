/* The video CNN's first layer, which interpolates electrodes' values into images of the scalp. */
#include <string.h>

#include "analysis/learning/networks/layer.h"
#include "analysis/learning/networks/product.h"

enum { PIXELS = IMAGE_SIDE * IMAGE_SIDE };

static void set_sizes(struct layer *layer)
{
    layer->out = (struct shape){layer->in.frames, IMAGE_SIDE, IMAGE_SIDE, CHANNEL_BLOCK};
    layer->statistic_count = PIXELS * layer->in.channels;
}

static void forward(const struct layer *layer, const struct batch *batch)
{
    size_t planes = layer->in.width;
    size_t electrodes = layer->in.channels;
    for (size_t frame = 0; frame < batch->trials * layer->in.frames; frame++) {
        float *image = layer->output + frame * PIXELS * CHANNEL_BLOCK;
        memset(image, 0, sizeof(float) * PIXELS * CHANNEL_BLOCK);
        multiply(PRODUCT_SET, image, CHANNEL_BLOCK, plain(layer->statistics, electrodes),
                 transposed(layer->input + frame * planes * electrodes, electrodes), PIXELS, planes,
                 electrodes);
    }
}

const struct layer_type scalp_layer = {.set_sizes = set_sizes, .forward = forward};
