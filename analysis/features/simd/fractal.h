/* Measures of roughness and self-similarity, of a centred window. A flat one has dimension 1 and
 * exponent ½. */
#pragma once

#include "analysis/features/simd/window.h"

#define curve_length VARIANT(curve_length)
#define katz_dimension VARIANT(katz_dimension)
#define higuchi_dimension VARIANT(higuchi_dimension)
#define petrosian_dimension VARIANT(petrosian_dimension)
#define hurst_exponent VARIANT(hurst_exponent)
#define fluctuation_exponent VARIANT(fluctuation_exponent)

enum { HIGUCHI_STEPS = 10, FRACTAL_FEWEST_SAMPLES = 2 * HIGUCHI_STEPS };

simd_float curve_length(const struct simd_window *window);
simd_float katz_dimension(const struct simd_window *window);
simd_float higuchi_dimension(const struct simd_window *window);
simd_float petrosian_dimension(const struct simd_window *window);

/* By rescaled range, over the whole window, its halves, and so on down to 8 samples. */
simd_float hurst_exponent(const struct simd_window *window);

/* Detrended fluctuation analysis. */
simd_float fluctuation_exponent(const struct simd_window *window);
