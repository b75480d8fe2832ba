/* Several signals side by side, one in each lane of a vector register. Code on `lanes` reads as if
 * it were written for one signal, and no lane ever affects another. Only for files in a lanes/
 * folder: see vector_level.h. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "analysis/signal/vector_level.h"

#if defined(LANES_AVX512)
#include <immintrin.h>
#define LANE_COUNT 16
#define VARIANT(name) name##_avx512
#define INTRINSIC(name) _mm512_##name##_ps
#elif defined(LANES_AVX2)
#include <immintrin.h>
#define LANE_COUNT 8
#define VARIANT(name) name##_avx2
#define INTRINSIC(name) _mm256_##name##_ps
#else
#define LANE_COUNT 4
#define VARIANT(name) name##_base
#if defined(__SSE__)
#include <xmmintrin.h>
#define INTRINSIC(name) _mm_##name##_ps
#endif
#endif

typedef float lanes __attribute__((vector_size(LANE_COUNT * sizeof(float))));

/* A comparison of lanes gives these: -1 where it holds, and 0 elsewhere. */
typedef int32_t lane_ints __attribute__((vector_size(sizeof(lanes))));

#define lanes_load VARIANT(lanes_load)
#define lanes_store VARIANT(lanes_store)

static inline lanes *lanes_allocate(size_t count, struct error *error)
{
    return vector_allocate(count, sizeof(lanes), error);
}

/* Puts `length` samples of each signal, from `start`, in its lane. Lanes past `count` repeat the
 * last signal. */
void lanes_load(lanes *samples, const float *const *signals, size_t count, size_t start,
                size_t length);

/* Writes `length` values of each of the first `count` lanes, as rows `stride` apart. */
void lanes_store(float *rows, size_t stride, size_t count, const lanes *values, size_t length);

/* Starts fetching the samples for one vector of a later load. Spread through a computation, this
 * hides the wait for memory. The address is only a hint, and may lie past the data. */
static inline void lanes_prefetch(const float *upcoming, size_t vector)
{
    __builtin_prefetch(upcoming + vector * LANE_COUNT, 0, 2);
}

static inline lanes lanes_of(float value)
{
    return value - (lanes){0};
}

static inline lanes lanes_from_ints(lane_ints values)
{
    return __builtin_convertvector(values, lanes);
}

static inline lanes lanes_select(lane_ints condition, lanes yes, lanes no)
{
    return (lanes)((condition & (lane_ints)yes) | (~condition & (lane_ints)no));
}

static inline lanes lanes_abs(lanes x)
{
    return (lanes)((lane_ints)x & INT32_MAX);
}

#if defined(INTRINSIC)
#define lanes_min INTRINSIC(min)
#define lanes_max INTRINSIC(max)
#define lanes_sqrt INTRINSIC(sqrt)
#else
static inline lanes lanes_min(lanes a, lanes b)
{
    return lanes_select(a < b, a, b);
}

static inline lanes lanes_max(lanes a, lanes b)
{
    return lanes_select(a > b, a, b);
}

static inline lanes lanes_sqrt(lanes x)
{
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        x[lane] = sqrtf(x[lane]);
    }
    return x;
}
#endif

/* `top` ÷ `bottom`, or `otherwise` where `bottom` is not positive. */
static inline lanes lanes_ratio(lanes top, lanes bottom, float otherwise)
{
    lane_ints sound = bottom > 0;
    return lanes_select(sound, top / lanes_select(sound, bottom, lanes_of(1)), lanes_of(otherwise));
}

/* The natural logarithm, to 2 parts in 10⁷. Zero gives about -88, so that 0 × log 0 is 0. */
static inline lanes lanes_log(lanes x)
{
    /* x = 2^exponent × m with m in [√½, √2), and log m = 2 atanh((m - 1) ÷ (m + 1)). */
    lane_ints shifted = (lane_ints)x - (lane_ints)lanes_of((float)M_SQRT1_2);
    lanes m = (lanes)((lane_ints)x - (shifted & ~0x7fffff));
    lanes t = (m - 1) / (m + 1);
    lanes u = t * t;
    lanes series = 2 + u * (2.0F / 3 + u * (2.0F / 5 + u * (2.0F / 7 + u * (2.0F / 9))));
    return lanes_from_ints(shifted >> 23) * (float)M_LN2 + t * series;
}

/* The tangent of the smaller rotation that clears `cell` from the symmetric 2 × 2 matrix with
 * `first` and `second` on its diagonal; or 0 where `turns` does not hold. */
static inline lanes lanes_jacobi_tangent(lanes first, lanes second, lanes cell, lane_ints turns)
{
    lanes gap = (second - first) / 2;
    lanes root = lanes_sqrt(gap * gap + cell * cell);
    return lanes_select(turns, cell / (gap + lanes_select(gap < 0, -root, root)), (lanes){0});
}
