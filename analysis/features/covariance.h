/* Each trial's channel covariance, and the two feature sets that are fitted to covariances: the
 * tangent space and CSP. Any number of fits may run at once. */
#pragma once

#include "analysis/numerics/matrix.h"
#include "analysis/numerics/vector_level.h"
#include "analysis/preprocessing/epochs.h"

/* Symmetric positive-definite matrices of size × size. A zeroed struct is empty. */
struct covariances {
    const double **matrices;
    size_t count;
    size_t size;
    double *storage; /* that they point into, if they own it */
};

/* Shrunk by the oracle approximation (OAS), so that flat or dependent channels do no harm.
 * Destroy them whether or not this succeeds. */
bool covariances_estimate(struct covariances *covariances, const struct epochs *epochs, int threads,
                          struct progress *progress, struct error *error);

void covariances_destroy(struct covariances *covariances);

/* The tangent space at the matrices' Riemannian mean, as pyRiemann's TangentSpace. `whitener` is
 * size × size and starts zeroed; it becomes that mean to the power −½. */
bool tangent_space_fit(double *whitener, const struct covariances *training, struct error *error);

/* The upper triangle, row by row: size × (size + 1) ÷ 2. */
size_t tangent_space_columns(size_t size);

/* Writes the vector of matrix i at features + i × stride. */
bool tangent_space_apply(const double *whitener, const struct covariances *covariances,
                         float *features, size_t stride, struct error *error);

enum { CSP_USUAL_FILTERS = 6 };

/* Common spatial patterns: makes `count` filters, or as many as there are channels, as rows with
 * the most telling first. Two classes give MNE's filters; more give the directions in which their
 * variances differ most. Classes may be missing from `labels`. Destroy the filters whether or not
 * this succeeds. */
bool csp_fit(struct matrix *filters, size_t count, const struct covariances *training,
             const int *labels, size_t class_count, struct error *error);

/* Writes the log variance along each filter, for matrix i at features + i × stride. */
bool csp_apply(const struct matrix *filters, const struct covariances *covariances, float *features,
               size_t stride, struct error *error);

/* In simd/matrix_log.c. For each lower-triangular factor L (size × size, one after another), writes
 * the upper triangle of log(W L Lᵀ W) at logs + i × stride. */
typedef bool matrix_log_kernel(float *logs, size_t stride, const double *whitener,
                               const float *factors, size_t count, size_t size,
                               struct error *error);

extern matrix_log_kernel VARIANT_NAMES(matrix_logs);
