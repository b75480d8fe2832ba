/* Covariances as vectors in the tangent space at their Riemannian mean, as pyRiemann's
 * TangentSpace. Fitting needs no labels, so one fit a fold serves every shuffle. Each call runs on
 * its caller's thread, and any number may run at once. */
#pragma once

#include "analysis/features/covariance.h"
#include "analysis/numerics/vector_level.h"

/* Fitted state. A zeroed struct is empty. */
struct tangent_space {
    size_t size;
    double *whitener; /* size × size: the mean to the power −½ */
};

/* Destroy the space whether or not this succeeds. */
bool tangent_space_fit(struct tangent_space *space, const struct covariances *training,
                       struct error *error);

/* The upper triangle, row by row: size × (size + 1) ÷ 2. */
size_t tangent_space_columns(size_t size);

/* Writes the vector of matrix i at features + i × stride. */
bool tangent_space_apply(const struct tangent_space *space, const struct covariances *covariances,
                         float *features, size_t stride, struct error *error);

void tangent_space_destroy(struct tangent_space *space);

/* In simd/matrix_log.c. For each lower-triangular factor L (size × size, one after another), writes
 * the upper triangle of log(W L Lᵀ W) at logs + i × stride. */
typedef bool matrix_log_kernel(float *logs, size_t stride, const double *whitener,
                               const float *factors, size_t count, size_t size,
                               struct error *error);

extern matrix_log_kernel VARIANT_NAMES(matrix_logs);
