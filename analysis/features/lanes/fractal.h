/* Measures of roughness and self-similarity, of a centred window. A flat one has dimension 1 and
 * exponent ½. */
#pragma once

#include "analysis/features/lanes/window.h"

#define curve_length VARIANT(curve_length)
#define katz_dimension VARIANT(katz_dimension)
#define higuchi_dimension VARIANT(higuchi_dimension)
#define petrosian_dimension VARIANT(petrosian_dimension)
#define hurst_exponent VARIANT(hurst_exponent)
#define fluctuation_exponent VARIANT(fluctuation_exponent)

enum { HIGUCHI_STEPS = 10, FRACTAL_FEWEST_SAMPLES = 2 * HIGUCHI_STEPS };

lanes curve_length(const struct lane_window *window);
lanes katz_dimension(const struct lane_window *window);
lanes higuchi_dimension(const struct lane_window *window);
lanes petrosian_dimension(const struct lane_window *window);

/* By rescaled range, over the whole window, its halves, and so on down to 8 samples. */
lanes hurst_exponent(const struct lane_window *window);

/* Detrended fluctuation analysis. */
lanes fluctuation_exponent(const struct lane_window *window);
