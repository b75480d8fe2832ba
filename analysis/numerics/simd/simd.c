#include "analysis/numerics/simd/simd.h"

#include "base/memory.h"

/* The lanes that interleave the first halves of two vectors, or with `at`, their second halves. */
#define ZIP_4(at) (at), (at) + SIMD_WIDTH, (at) + 1, (at) + 1 + SIMD_WIDTH
#define ZIP_8(at) ZIP_4(at), ZIP_4((at) + 2)
#define ZIP_16(at) ZIP_8(at), ZIP_8((at) + 4)
#define ZIP_SIZED(count, at) ZIP_##count(at)
#define ZIP_INDICES(count, at) ZIP_SIZED(count, at)
#if defined(__clang__)
#define ZIP(a, b, at) __builtin_shufflevector(a, b, ZIP_INDICES(SIMD_WIDTH, at))
#else
#define ZIP(a, b, at) __builtin_shuffle(a, b, (simd_ints){ZIP_INDICES(SIMD_WIDTH, at)})
#endif

/* Each perfect shuffle of the rows moves one bit of the row number into the column number. */
static inline __attribute__((always_inline)) void transpose(simd_float tile[SIMD_WIDTH])
{
    enum { HALF = SIMD_WIDTH / 2 };
#pragma GCC unroll 4
    for (int bit = 1; bit < SIMD_WIDTH; bit *= 2) {
        simd_float zipped[SIMD_WIDTH];
#pragma GCC unroll 8
        for (int row = 0; row < HALF; row++) {
            zipped[2 * row] = ZIP(tile[row], tile[row + HALF], 0);
            zipped[2 * row + 1] = ZIP(tile[row], tile[row + HALF], HALF);
        }
#pragma GCC unroll 16
        for (int row = 0; row < SIMD_WIDTH; row++) {
            tile[row] = zipped[row];
        }
    }
}

void simd_load(simd_float *samples, const float *const *signals, size_t count, size_t start,
               size_t length)
{
    const float *rows[SIMD_WIDTH];
    for (size_t lane = 0; lane < SIMD_WIDTH; lane++) {
        rows[lane] = signals[MIN(lane, count - 1)] + start;
    }
    if (length < SIMD_WIDTH) {
        for (size_t i = 0; i < length * SIMD_WIDTH; i++) {
            ((float *)samples)[i] = rows[i % SIMD_WIDTH][i / SIMD_WIDTH];
        }
        return;
    }
    for (size_t next = 0; next < length; next += SIMD_WIDTH) {
        size_t at = MIN(next, length - SIMD_WIDTH); /* the last tile overlaps the one before */
        simd_float tile[SIMD_WIDTH];
#pragma GCC unroll 16
        for (int lane = 0; lane < SIMD_WIDTH; lane++) {
            simd_float row;
            memcpy(&row, rows[lane] + at, sizeof row);
            tile[lane] = row;
        }
        transpose(tile);
#pragma GCC unroll 16
        for (int i = 0; i < SIMD_WIDTH; i++) {
            samples[at + i] = tile[i];
        }
    }
}

static void store_short(float *rows, size_t stride, size_t count, const simd_float *values,
                        size_t length)
{
    simd_float tile[SIMD_WIDTH];
#pragma GCC unroll 16
    for (size_t i = 0; i < SIMD_WIDTH; i++) {
        tile[i] = i < length ? values[i] : (simd_float){0};
    }
    transpose(tile);
    for (size_t lane = 0; lane < count; lane++) {
        /* A whole vector is one instruction, and the rows that follow cover its excess. */
        if (stride == length && (count - lane) * length >= SIMD_WIDTH) {
            memcpy(rows + lane * stride, &tile[lane], sizeof(simd_float));
        } else {
            memcpy(rows + lane * stride, &tile[lane], length * sizeof(float));
        }
    }
}

void simd_store(float *rows, size_t stride, size_t count, const simd_float *values, size_t length)
{
    if (length < SIMD_WIDTH) {
        store_short(rows, stride, count, values, length);
        return;
    }
    for (size_t next = 0; next < length; next += SIMD_WIDTH) {
        size_t at = MIN(next, length - SIMD_WIDTH);
        simd_float tile[SIMD_WIDTH];
        memcpy(tile, values + at, sizeof tile);
        transpose(tile);
        for (size_t lane = 0; lane < count; lane++) {
            memcpy(rows + lane * stride + at, &tile[lane], sizeof(simd_float));
        }
    }
}
