/* Vectors of neighbouring floats, at any address. */
#pragma once

#include "analysis/numerics/simd/simd.h"

static inline simd_float simd_at(const float *values)
{
    simd_float vector;
    memcpy(&vector, values, sizeof vector);
    return vector;
}

static inline void simd_put(float *values, simd_float vector)
{
    memcpy(values, &vector, sizeof vector);
}

static inline void simd_add_to(float *values, simd_float vector)
{
    simd_put(values, simd_at(values) + vector);
}
