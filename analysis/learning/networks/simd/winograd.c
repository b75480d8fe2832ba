/* The transforms of winograd.h, built for each level of vector instructions. */
#include "analysis/learning/networks/winograd.h"

#include <stdbool.h>

#include "analysis/numerics/simd/simd.h"

#define UNROLLED _Pragma("GCC unroll 36")
#define ALWAYS_INLINE static inline __attribute__((always_inline))

typedef float map[PATCH_SIDE][PATCH_SIDE];

/* Each takes a line of values to six terms. */
static const map input_map = {{4, 0, -5, 0, 1, 0},  {0, -4, -4, 1, 1, 0}, {0, 4, -4, -1, 1, 0},
                              {0, -2, -1, 2, 1, 0}, {0, 2, -1, -2, 1, 0}, {0, 4, 0, -5, 0, 1}};
static const map output_map = {{1, 0, 0, 0}, {1, 1, 1, 1},   {1, -1, 1, -1},
                               {1, 2, 4, 8}, {1, -2, 4, -8}, {0, 0, 0, 1}};
static const map filter_map = {{1.0F / 4, 0, 0},
                               {-1.0F / 6, -1.0F / 6, -1.0F / 6},
                               {-1.0F / 6, 1.0F / 6, -1.0F / 6},
                               {1.0F / 24, 1.0F / 12, 1.0F / 6},
                               {1.0F / 24, -1.0F / 12, 1.0F / 6},
                               {0, 0, 1}};

/* Maps each of `lines` rows and writes it as a column. Unrolling leaves only the non-zero terms. */
ALWAYS_INLINE void map_lines(simd_float *out, const simd_float *in, size_t lines, const map factors,
                             size_t side, bool back)
{
    size_t from = back ? PATCH_SIDE : side;
    size_t to = back ? side : PATCH_SIDE;
    for (size_t line = 0; line < lines; line++) {
        UNROLLED
        for (size_t i = 0; i < to; i++) {
            simd_float sum = -(simd_float){0}; /* adding to minus zero costs nothing */
            UNROLLED
            for (size_t j = 0; j < from; j++) {
                float factor = back ? factors[j][i] : factors[i][j];
                if (factor != 0) {
                    sum += factor * in[line * from + j];
                }
            }
            out[i * lines + line] = sum;
        }
    }
}

ALWAYS_INLINE void spread(float *terms, size_t stride, const simd_float *square, const map factors,
                          size_t side)
{
    simd_float half[TILE_TERMS];
    simd_float whole[TILE_TERMS];
    map_lines(half, square, side, factors, side, false);
    map_lines(whole, half, PATCH_SIDE, factors, side, false);
    UNROLLED
    for (size_t i = 0; i < TILE_TERMS; i++) {
        simd_put(terms + i * stride, whole[i]);
    }
}

ALWAYS_INLINE void gather(simd_float *square, const float *terms, size_t stride, const map factors,
                          size_t side)
{
    simd_float half[TILE_TERMS];
    simd_float whole[TILE_TERMS];
    UNROLLED
    for (size_t i = 0; i < TILE_TERMS; i++) {
        whole[i] = simd_at(terms + i * stride);
    }
    map_lines(half, whole, PATCH_SIDE, factors, side, true);
    map_lines(square, half, side, factors, side, true);
}

/* A tile's first pixel. */
struct corner {
    size_t offset, row, column;
};

static inline struct corner corner_of(struct tiles tiles, size_t index)
{
    uint32_t across = (uint32_t)(tiles.side / TILE_SIDE);
    uint32_t tile = (uint32_t)(tiles.first + index);
    size_t band = tile / across;
    size_t column = tile % across * TILE_SIDE;
    return (struct corner){(band * TILE_SIDE * tiles.side + column) * tiles.channels,
                           tile / across % across * TILE_SIDE, column};
}

static inline size_t tile_pixel(struct tiles tiles, struct corner corner, size_t i)
{
    return corner.offset + (i / TILE_SIDE * tiles.side + i % TILE_SIDE) * tiles.channels;
}

/* A patch is a tile with a border of one pixel. False where that lies outside the image. */
static inline bool patch_pixel(struct tiles tiles, struct corner corner, size_t i, size_t *at)
{
    size_t row = i / PATCH_SIDE;
    size_t column = i % PATCH_SIDE;
    *at = corner.offset + ((row - 1) * tiles.side + column - 1) * tiles.channels;
    return (row > 0 || corner.row > 0) && (column > 0 || corner.column > 0) &&
           (row <= TILE_SIDE || corner.row + TILE_SIDE < tiles.side) &&
           (column <= TILE_SIDE || corner.column + TILE_SIDE < tiles.side);
}

static void spread_inputs(float *terms, const float *images, struct tiles tiles)
{
    for (size_t t = 0; t < tiles.count; t++, terms += TILE_TERMS * tiles.channels) {
        struct corner corner = corner_of(tiles, t);
        for (size_t c = 0; c < tiles.channels; c += SIMD_WIDTH) {
            simd_float patch[TILE_TERMS];
            UNROLLED
            for (size_t i = 0; i < TILE_TERMS; i++) {
                size_t at;
                bool inside = patch_pixel(tiles, corner, i, &at);
                patch[i] = inside ? simd_at(images + at + c) : simd_of(0);
            }
            spread(terms + c, tiles.channels, patch, input_map, PATCH_SIDE);
        }
    }
}

static void add_input_gradients(float *images, const float *terms, struct tiles tiles)
{
    for (size_t t = 0; t < tiles.count; t++, terms += TILE_TERMS * tiles.channels) {
        struct corner corner = corner_of(tiles, t);
        for (size_t c = 0; c < tiles.channels; c += SIMD_WIDTH) {
            simd_float patch[TILE_TERMS];
            gather(patch, terms + c, tiles.channels, input_map, PATCH_SIDE);
            UNROLLED
            for (size_t i = 0; i < TILE_TERMS; i++) {
                size_t at;
                if (patch_pixel(tiles, corner, i, &at)) {
                    simd_add_to(images + at + c, patch[i]);
                }
            }
        }
    }
}

static void gather_outputs(float *images, const float *terms, const float *biases,
                           struct tiles tiles)
{
    for (size_t t = 0; t < tiles.count; t++, terms += TILE_TERMS * tiles.channels) {
        struct corner corner = corner_of(tiles, t);
        for (size_t c = 0; c < tiles.channels; c += SIMD_WIDTH) {
            simd_float tile[TILE_SIDE * TILE_SIDE];
            simd_float bias = simd_at(biases + c);
            gather(tile, terms + c, tiles.channels, output_map, TILE_SIDE);
            UNROLLED
            for (size_t i = 0; i < TILE_SIDE * TILE_SIDE; i++) {
                simd_put(images + tile_pixel(tiles, corner, i) + c,
                         simd_max(simd_of(0), tile[i] + bias));
            }
        }
    }
}

static void spread_output_gradients(float *terms, float *bias_gradients, const float *gradients,
                                    const float *outputs, struct tiles tiles)
{
    for (size_t t = 0; t < tiles.count; t++, terms += TILE_TERMS * tiles.channels) {
        struct corner corner = corner_of(tiles, t);
        for (size_t c = 0; c < tiles.channels; c += SIMD_WIDTH) {
            simd_float tile[TILE_SIDE * TILE_SIDE];
            simd_float total = {0};
            UNROLLED
            for (size_t i = 0; i < TILE_SIDE * TILE_SIDE; i++) {
                size_t at = tile_pixel(tiles, corner, i) + c;
                tile[i] =
                    simd_select(simd_at(outputs + at) > 0, simd_at(gradients + at), simd_of(0));
                total += tile[i];
            }
            simd_add_to(bias_gradients + c, total);
            spread(terms + c, tiles.channels, tile, output_map, TILE_SIDE);
        }
    }
}

static void spread_filters(float *terms, size_t stride, const float *filters, size_t count)
{
    for (size_t c = 0; c < count; c += SIMD_WIDTH) {
        simd_float filter[FILTER_SIDE * FILTER_SIDE];
        for (size_t i = 0; i < FILTER_SIDE * FILTER_SIDE; i++) {
            filter[i] = simd_at(filters + i * count + c);
        }
        spread(terms + c, stride, filter, filter_map, FILTER_SIDE);
    }
}

static void add_filter_gradients(float *gradients, const float *terms, size_t stride, size_t count)
{
    for (size_t c = 0; c < count; c += SIMD_WIDTH) {
        simd_float filter[FILTER_SIDE * FILTER_SIDE];
        gather(filter, terms + c, stride, filter_map, FILTER_SIDE);
        for (size_t i = 0; i < FILTER_SIDE * FILTER_SIDE; i++) {
            simd_add_to(gradients + i * count + c, filter[i]);
        }
    }
}

const struct winograd VARIANT(winograd) = {spread_inputs,  add_input_gradients,
                                           gather_outputs, spread_output_gradients,
                                           spread_filters, add_filter_gradients};
