/* Winograd's F(4 × 4, 3 × 3), as in Lavin and Gray, "Fast Algorithms for Convolutional Neural
 * Networks": a tile of 16 outputs takes 36 products in place of 144. Each of the three transforms
 * has its transpose here too, for the backward pass. Channels come in multiples of SIMD_WIDTH_MAX.
 */
#pragma once

#include "analysis/numerics/vector_level.h"

enum { TILE_SIDE = 4, PATCH_SIDE = 6, TILE_TERMS = PATCH_SIDE * PATCH_SIDE, FILTER_SIDE = 3 };

/* Some neighbouring tiles of a run of square images. Their terms are [tile][term][channel]. */
struct tiles {
    size_t side, channels; /* of an image */
    size_t first, count;
};

struct winograd {
    void (*spread_inputs)(float *terms, const float *images, struct tiles tiles);
    void (*add_input_gradients)(float *images, const float *terms, struct tiles tiles);

    /* Adds the biases and rectifies, which its transpose allows for. */
    void (*gather_outputs)(float *images, const float *terms, const float *biases,
                           struct tiles tiles);
    void (*spread_output_gradients)(float *terms, float *bias_gradients, const float *gradients,
                                    const float *outputs, struct tiles tiles);

    /* Between [row][column][count] and [term][stride]. */
    void (*spread_filters)(float *terms, size_t stride, const float *filters, size_t count);
    void (*add_filter_gradients)(float *gradients, const float *terms, size_t stride, size_t count);
};

extern const struct winograd VARIANT_NAMES(winograd);
