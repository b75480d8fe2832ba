/* Several signals side by side, one in each lane of a vector register. Code on `simd_float` reads
 * as if it were written for one signal, and no lane ever affects another. Only for files in a simd/
 * folder: see vector_level.h. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "analysis/numerics/vector_level.h"
#include "base/os/libc.h"

#if defined(SIMD_AVX512)
#include <immintrin.h>
#define SIMD_WIDTH 16
#define VARIANT(name) name##_avx512
#define INTRINSIC(name) _mm512_##name##_ps
#elif defined(SIMD_AVX2)
#include <immintrin.h>
#define SIMD_WIDTH 8
#define VARIANT(name) name##_avx2
#define INTRINSIC(name) _mm256_##name##_ps
#else
#define SIMD_WIDTH 4
#define VARIANT(name) name##_base
#if defined(__SSE__)
#include <xmmintrin.h>
#define INTRINSIC(name) _mm_##name##_ps
#endif
#endif

typedef float simd_float __attribute__((vector_size(SIMD_WIDTH * sizeof(float))));

/* A comparison of vectors gives these: -1 where it holds, and 0 elsewhere. */
typedef int32_t simd_ints __attribute__((vector_size(sizeof(simd_float))));

#define simd_load VARIANT(simd_load)
#define simd_store VARIANT(simd_store)

static inline simd_float *simd_allocate(size_t count, struct error *error)
{
    return vector_allocate(count, sizeof(simd_float), error);
}

/* Puts `length` samples of each signal, from `start`, in its lane. Lanes past `count` repeat the
 * last signal. */
void simd_load(simd_float *samples, const float *const *signals, size_t count, size_t start,
               size_t length);

/* Writes `length` values of each of the first `count` lanes, as rows `stride` apart. */
void simd_store(float *rows, size_t stride, size_t count, const simd_float *values, size_t length);

/* Starts fetching the samples for one vector of a later load. Spread through a computation, this
 * hides the wait for memory. The address is only a hint, and may lie past the data. */
static inline void simd_prefetch(const float *upcoming, size_t vector)
{
    __builtin_prefetch(upcoming + vector * SIMD_WIDTH, 0, 2);
}

/* These three take neighbouring floats, at any address. */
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

static inline simd_float simd_of(float value)
{
    return value - (simd_float){0};
}

static inline simd_float simd_from_ints(simd_ints values)
{
    return __builtin_convertvector(values, simd_float);
}

static inline simd_float simd_select(simd_ints condition, simd_float yes, simd_float no)
{
    return (simd_float)((condition & (simd_ints)yes) | (~condition & (simd_ints)no));
}

static inline simd_float simd_abs(simd_float x)
{
    return (simd_float)((simd_ints)x & INT32_MAX);
}

#if defined(INTRINSIC)
#define simd_min INTRINSIC(min)
#define simd_max INTRINSIC(max)
#define simd_sqrt INTRINSIC(sqrt)
#else
static inline simd_float simd_min(simd_float a, simd_float b)
{
    return simd_select(a < b, a, b);
}

static inline simd_float simd_max(simd_float a, simd_float b)
{
    return simd_select(a > b, a, b);
}

static inline simd_float simd_sqrt(simd_float x)
{
    for (int lane = 0; lane < SIMD_WIDTH; lane++) {
        x[lane] = sqrtf(x[lane]);
    }
    return x;
}
#endif

/* `top` ÷ `bottom`, or `otherwise` where `bottom` is not positive. */
static inline simd_float simd_ratio(simd_float top, simd_float bottom, float otherwise)
{
    simd_ints sound = bottom > 0;
    return simd_select(sound, top / simd_select(sound, bottom, simd_of(1)), simd_of(otherwise));
}

/* The natural logarithm, to 2 parts in 10⁷. Zero gives about -88, so that 0 × log 0 is 0. */
static inline simd_float simd_log(simd_float x)
{
    /* x = 2^exponent × m with m in [√½, √2), and log m = 2 atanh((m - 1) ÷ (m + 1)). */
    simd_ints shifted = (simd_ints)x - (simd_ints)simd_of((float)M_SQRT1_2);
    simd_float m = (simd_float)((simd_ints)x - (shifted & ~0x7fffff));
    simd_float t = (m - 1) / (m + 1);
    simd_float u = t * t;
    simd_float series = 2 + u * (2.0F / 3 + u * (2.0F / 5 + u * (2.0F / 7 + u * (2.0F / 9))));
    return simd_from_ints(shifted >> 23) * (float)M_LN2 + t * series;
}

/* The tangent of the smaller rotation that clears `cell` from the symmetric 2 × 2 matrix with
 * `first` and `second` on its diagonal; or 0 where `rotates` does not hold. */
static inline simd_float simd_jacobi_tangent(simd_float first, simd_float second, simd_float cell,
                                             simd_ints rotates)
{
    simd_float gap = (second - first) / 2;
    simd_float root = simd_sqrt(gap * gap + cell * cell);
    return simd_select(rotates, cell / (gap + simd_select(gap < 0, -root, root)), (simd_float){0});
}
