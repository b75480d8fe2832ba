/* Vectors of neighbouring floats, at any address. */
#pragma once

#include "analysis/signal/lanes/lanes.h"

static inline lanes lanes_at(const float *values)
{
    lanes vector;
    memcpy(&vector, values, sizeof vector);
    return vector;
}

static inline void lanes_put(float *values, lanes vector)
{
    memcpy(values, &vector, sizeof vector);
}

static inline void lanes_add_to(float *values, lanes vector)
{
    lanes_put(values, lanes_at(values) + vector);
}
