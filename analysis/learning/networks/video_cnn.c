/* The max-pooling network of Bashivan et al. (2016), as Clayton used it: each window is a picture
 * of the scalp, and one stack of convolutions looks at them all. */
#include <math.h>
#include <string.h>

#include "analysis/learning/networks/layer_loops.h"
#include "analysis/learning/networks/network_stage.h"
#include "base/memory.h"

enum {
    IMAGE_SIDE = 32,
    PIXELS = IMAGE_SIDE * IMAGE_SIDE,
    HIDDEN_UNITS = 512,
    FEWEST_ELECTRODES = 3
};

static const struct group {
    size_t convolutions, filters;
} groups[] = {{4, 32}, {2, 64}, {1, 128}};

static void size_images(struct layer *layer)
{
    layer->out = (struct shape){layer->in.frames, IMAGE_SIDE, IMAGE_SIDE, CHANNEL_BLOCK};
    layer->statistic_count = PIXELS * layer->in.channels;
}

static void draw_images(const struct layer *layer, const struct batch *batch)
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

/* Turns each frame's [plane][electrode] into an image of one channel block, with the planes first.
 * Statistics: each electrode's share, as [pixel][electrode]. It must be the first layer. */
static const struct layer_type scalp_layer = {.set_sizes = size_images, .forward = draw_images};

static bool measure(struct network_geometry *geometry, const struct row_layout *layout,
                    const double *settings, struct error *error)
{
    (void)settings;
    if (layout->rate > 0 || geometry->period > CHANNEL_BLOCK || layout->channels == 1) {
        return FAIL(error,
                    "The video CNN makes scalp images from several channels, with at most %d "
                    "features of each a window. Leave out --features and --reduce to give it band "
                    "powers.",
                    CHANNEL_BLOCK);
    }
    return layout->placed_count >= FEWEST_ELECTRODES ||
           FAIL(error,
                "The video CNN needs the positions of at least %d channels, and only %zu have "
                "10-10 names such as AF3. Use eegnet or deep4net, which need none.",
                FEWEST_ELECTRODES, layout->placed_count);
}

static bool build(struct network *network, const struct network_geometry *geometry, float dropout)
{
    size_t frames = geometry->length / geometry->period;
    size_t planes = geometry->period;
    if (planes > CHANNEL_BLOCK) {
        return false;
    }
    network->shape = (struct shape){frames, 1, planes, geometry->channels};
    network_add(network, (struct layer){&scalp_layer});
    for (const struct group *group = groups; group < groups + COUNT_OF(groups); group++) {
        for (size_t i = 0; i < group->convolutions; i++, planes = group->filters) {
            network_add(network, (struct layer){&image_convolution_layer, group->filters, planes});
        }
        network_add(network, (struct layer){&max_pool_layer, .size = 2, .stride = 2});
    }
    network->shape = (struct shape){1, 1, frames, shape_size(network->shape) / frames};
    network_add(network, (struct layer){&max_pool_layer, .size = frames, .stride = frames});
    network_add(network, (struct layer){&dropout_layer, .share = dropout});
    add_dense(network, HIDDEN_UNITS);
    network_add(network, (struct layer){&relu_layer});
    network_add(network, (struct layer){&dropout_layer, .share = dropout});
    add_dense(network, geometry->classes);
    return true;
}

/* Shepard's interpolation, by the inverse fourth power of distance. It passes through every
 * electrode's value and never beyond them, however few there are. */
static void share_pixel(float *shares, double x, double y, const struct row_layout *layout)
{
    double weights[PLACED_CHANNELS_MAX];
    double total = 0;
    for (size_t i = 0; i < layout->placed_count; i++) {
        double distance = hypot(x - layout->placed[i].x, y - layout->placed[i].y);
        total += weights[i] = pow(MAX(distance, 1e-6), -4);
    }
    for (size_t i = 0; i < layout->placed_count; i++) {
        shares[layout->placed[i].channel] = (float)(weights[i] / total);
    }
}

/* The image spans the whole head, nose up, whatever the montage. Its corners are 0. */
static void place(const struct network *network, const struct row_layout *layout)
{
    float *shares = network->layers[0].statistics;
    memset(shares, 0, network->layers[0].statistic_count * sizeof *shares);
    for (int row = 0; row < IMAGE_SIDE; row++) {
        for (int column = 0; column < IMAGE_SIDE; column++, shares += layout->channels) {
            double x = (2.0 * column + 1) / IMAGE_SIDE - 1;
            double y = 1 - (2.0 * row + 1) / IMAGE_SIDE;
            if (hypot(x, y) <= 1) {
                share_pixel(shares, x, y, layout);
            }
        }
    }
}

const struct architecture video_cnn = {
    .title = "Video CNN",
    .stage = NETWORK_STAGE("video-cnn", TRAINING_PARAMETERS),
    .defaults = {[SET_EPOCHS] = 10,
                 [SET_PATIENCE] = 3,
                 [SET_BATCH] = 8,
                 [SET_LEARNING_RATE] = 0.0003,
                 [SET_DROPOUT] = 0.5},
    .sweep = shishkin_sweep,
    .trials_at_once = 4,
    .measure = measure,
    .build = build,
    .place = place,
};

const struct algorithm video_cnn_classifier = {
    .name = "video-cnn",
    .summary = "A slow, deep network on scalp images of band power",
    .prose = "a slow, deep network on scalp images of band power",
    .stages = {&video_cnn.stage},
    .input = INPUT_BAND_POWERS,
    .needs_layout = true,
};
