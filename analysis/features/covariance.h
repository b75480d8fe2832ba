/* Each trial's channel covariance, and the two feature sets that are fitted to covariances: the
 * tangent space and CSP. Any number of fits may run at once. */
#pragma once

#include "analysis/numerics/matrix.h"
#include "analysis/numerics/vector_level.h"
#include "analysis/preprocessing/epochs.h"

/* A row of covariances holds, for each band, a symmetric positive-definite matrix as its upper
 * triangle, row by row. These convert between its length and its side, and unpack it. */
size_t triangle_length(size_t side);
size_t triangle_side(size_t length);
void triangle_unpack(double *square, const double *triangle, size_t side);

/* Each function below makes the matrix given first, which must be destroyed even after a failure.
 */

/* One row an epoch, shrunk by the oracle approximation (OAS), so that flat or dependent channels do
 * no harm. */
bool covariances_estimate(struct matrix *covariances, const struct epochs *epochs, int threads,
                          struct progress *progress, struct error *error);

/* The tangent space at each band's Riemannian mean, as pyRiemann's TangentSpace. A row of
 * `whiteners` is one band's mean to the power −½. */
bool tangent_space_fit(struct matrix *whiteners, const struct matrix *training, size_t bands,
                       struct progress *progress, struct error *error);
bool tangent_space_apply(struct matrix *features, const struct matrix *whiteners,
                         const struct matrix *covariances, struct error *error);

enum { CSP_USUAL_FILTERS = 6 };

/* Common spatial patterns of one band: `count` filters, or as many as there are channels, as rows
 * with the most telling first. Two classes give MNE's filters; more give the directions in which
 * their variances differ most. Classes may be missing from `labels`. */
bool csp_fit(struct matrix *filters, size_t count, const struct matrix *training, const int *labels,
             size_t class_count, struct error *error);

/* The log variance along each filter. */
bool csp_apply(struct matrix *features, const struct matrix *filters,
               const struct matrix *covariances, struct error *error);

/* In simd/matrix_log.c. For each lower-triangular factor L (size × size, one after another), writes
 * the upper triangle of log(W L Lᵀ W) in turn. */
typedef bool matrix_log_kernel(float *logs, const double *whitener, const float *factors,
                               size_t count, size_t size, struct error *error);

extern matrix_log_kernel VARIANT_NAMES(matrix_logs);
