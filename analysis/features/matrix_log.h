/* Logarithms of many small matrices at once, with vector instructions. */
#pragma once

#include <stddef.h>

#include "analysis/numerics/vector_level.h"
#include "base/error.h"

/* For each lower-triangular factor L (size × size, one after another), writes the upper triangle
 * of log(W L Lᵀ W) at logs + i × stride. */
typedef bool matrix_log_kernel(float *logs, size_t stride, const double *whitener,
                               const float *factors, size_t count, size_t size,
                               struct error *error);

extern matrix_log_kernel VARIANT_NAMES(matrix_logs);
