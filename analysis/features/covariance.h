/* Each trial's channel covariance: the label-free step before tangent space and CSP. */
#pragma once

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
