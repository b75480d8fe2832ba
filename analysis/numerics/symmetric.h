/* Small symmetric matrices, size × size and row-major, for tangent space and CSP. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* The lower triangle L, with zeros above it, such that L Lᵀ is the positive-definite `matrix`. */
bool symmetric_factor(double *factor, const double *matrix, size_t size, struct error *error);

/* The inverse W of that factor, so that W × matrix × Wᵀ is the identity. */
bool symmetric_whitener(double *whitener, const double *matrix, size_t size, struct error *error);

/* Applies `function` to the eigenvalues, in place. */
bool symmetric_apply(double *matrix, size_t size, double (*function)(double), struct error *error);

/* The eigenvectors of the `count` largest eigenvalues, as rows, from the largest down. Overwrites
 * `matrix`. */
bool symmetric_top_vectors(double *vectors, size_t count, double *matrix, size_t size,
                           struct error *error);

/* outer × inner × outerᵀ, for any square `outer`. `result` may be `inner`. */
void symmetric_sandwich(double *result, const double *outer, const double *inner, size_t size,
                        double *scratch);
