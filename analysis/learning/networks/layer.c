#include "analysis/learning/networks/layer.h"

#include <string.h>

#include "analysis/learning/networks/layer_loops.h"
#include "base/memory.h"

const struct layer_loops *layer_loops(void)
{
    static const struct layer_loops *const levels[] = VARIANT_ADDRESSES(layer_loops);
    return levels[vector_level()];
}

void fill_uniform(float *weights, size_t count, double bound, struct random *random)
{
    for (size_t i = 0; i < count; i++) {
        weights[i] = (float)(bound * (2 * random_uniform(random) - 1));
    }
}

void follow_statistics(float *running_mean, float *running_variance, double mean, double variance,
                       size_t count, const struct batch *batch)
{
    double unbiased = variance * (double)count / (double)MAX(count - 1, 1);
    *running_mean += batch->momentum * ((float)mean - *running_mean);
    *running_variance += batch->momentum * ((float)unbiased - *running_variance);
}

void pad_signal(float *padded, size_t channels, const float *signal, struct shape in, size_t before,
                size_t taps)
{
    size_t step = channels * sizeof(float);
    float *middle = padded + before * channels;
    memset(padded, 0, before * step);
    memset(middle + in.width * channels, 0, (taps - 1 - before) * step);
    if (channels == in.channels) {
        memcpy(middle, signal, in.width * step);
        return;
    }
    memset(middle, 0, in.width * step);
    for (size_t t = 0; t < in.width; t++) {
        memcpy(middle + t * channels, signal + t * in.channels, in.channels * sizeof(float));
    }
}
