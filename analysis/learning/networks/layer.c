#include "analysis/learning/networks/layer.h"

#include "analysis/learning/networks/layer_loops.h"
#include "base/memory.h"

const struct layer_loops *layer_loops(void)
{
    static const struct layer_loops *const levels[] = {VARIANT_ADDRESSES(layer_loops)};
    return levels[vector_level()];
}

void fill_uniform(float *weights, size_t count, double bound, struct random *random)
{
    for (size_t i = 0; i < count; i++) {
        weights[i] = (float)(bound * (2 * random_uniform(random) - 1));
    }
}

void follow_statistics(float *running_mean, float *running_variance, double mean, double variance,
                       size_t count, const struct flow *flow)
{
    double unbiased = variance * (double)count / (double)MAX(count - 1, 1);
    *running_mean += flow->momentum * ((float)mean - *running_mean);
    *running_variance += flow->momentum * ((float)unbiased - *running_variance);
}
