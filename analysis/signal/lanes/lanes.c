#include "analysis/signal/lanes/lanes.h"

#include "base/memory.h"

/* The lanes that interleave the first halves of two vectors, or with `at`, their second halves. */
#define ZIP_4(at) (at), (at) + LANE_COUNT, (at) + 1, (at) + 1 + LANE_COUNT
#define ZIP_8(at) ZIP_4(at), ZIP_4((at) + 2)
#define ZIP_16(at) ZIP_8(at), ZIP_8((at) + 4)
#define ZIP_SIZED(count, at) ZIP_##count(at)
#define ZIP_LANES(count, at) ZIP_SIZED(count, at)
#if defined(__clang__)
#define ZIP(a, b, at) __builtin_shufflevector(a, b, ZIP_LANES(LANE_COUNT, at))
#else
#define ZIP(a, b, at) __builtin_shuffle(a, b, (lane_ints){ZIP_LANES(LANE_COUNT, at)})
#endif

/* Each perfect shuffle of the rows moves one bit of the row number into the column number. */
static inline __attribute__((always_inline)) void transpose(lanes tile[LANE_COUNT])
{
    enum { HALF = LANE_COUNT / 2 };
#pragma GCC unroll 4
    for (int bit = 1; bit < LANE_COUNT; bit *= 2) {
        lanes zipped[LANE_COUNT];
#pragma GCC unroll 8
        for (int row = 0; row < HALF; row++) {
            zipped[2 * row] = ZIP(tile[row], tile[row + HALF], 0);
            zipped[2 * row + 1] = ZIP(tile[row], tile[row + HALF], HALF);
        }
#pragma GCC unroll 16
        for (int row = 0; row < LANE_COUNT; row++) {
            tile[row] = zipped[row];
        }
    }
}

void lanes_load(lanes *samples, const float *const *signals, size_t count, size_t start,
                size_t length)
{
    const float *rows[LANE_COUNT];
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        rows[lane] = signals[MIN(lane, count - 1)] + start;
    }
    if (length < LANE_COUNT) {
        for (size_t i = 0; i < length * LANE_COUNT; i++) {
            ((float *)samples)[i] = rows[i % LANE_COUNT][i / LANE_COUNT];
        }
        return;
    }
    for (size_t next = 0; next < length; next += LANE_COUNT) {
        size_t at = MIN(next, length - LANE_COUNT); /* the last tile overlaps the one before */
        lanes tile[LANE_COUNT];
#pragma GCC unroll 16
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            lanes row;
            memcpy(&row, rows[lane] + at, sizeof row);
            tile[lane] = row;
        }
        transpose(tile);
#pragma GCC unroll 16
        for (int i = 0; i < LANE_COUNT; i++) {
            samples[at + i] = tile[i];
        }
    }
}

static void store_short(float *rows, size_t stride, size_t count, const lanes *values,
                        size_t length)
{
    lanes tile[LANE_COUNT];
#pragma GCC unroll 16
    for (size_t i = 0; i < LANE_COUNT; i++) {
        tile[i] = i < length ? values[i] : (lanes){0};
    }
    transpose(tile);
    for (size_t lane = 0; lane < count; lane++) {
        /* A whole vector is one instruction, and the rows that follow cover its excess. */
        if (stride == length && (count - lane) * length >= LANE_COUNT) {
            memcpy(rows + lane * stride, &tile[lane], sizeof(lanes));
        } else {
            memcpy(rows + lane * stride, &tile[lane], length * sizeof(float));
        }
    }
}

void lanes_store(float *rows, size_t stride, size_t count, const lanes *values, size_t length)
{
    if (length < LANE_COUNT) {
        store_short(rows, stride, count, values, length);
        return;
    }
    for (size_t next = 0; next < length; next += LANE_COUNT) {
        size_t at = MIN(next, length - LANE_COUNT);
        lanes tile[LANE_COUNT];
        memcpy(tile, values + at, sizeof tile);
        transpose(tile);
        for (size_t lane = 0; lane < count; lane++) {
            memcpy(rows + lane * stride + at, &tile[lane], sizeof(lanes));
        }
    }
}
