/* Decompositions of symmetric matrices, size × size and row-major, by LAPACK. */
#pragma once

#include "analysis/numerics/matrix.h"

/* The two may give an eigenvector opposite signs, and a seeded ICA depends on those. */
enum eigen_method {
    EIGEN_DIVIDE, /* divide and conquer, the quicker; reads the upper triangle */
    EIGEN_QR,     /* reads the lower triangle */
};

/* Replaces the rows with the eigenvectors, smallest eigenvalue first, and fills `values`. */
bool symmetric_eigen(double *matrix, size_t size, double *values, enum eigen_method method,
                     struct error *error);

/* The same with the largest first. It makes `eigenvalues`, as one row. */
bool matrix_eigenvectors(struct matrix *symmetric, struct matrix *eigenvalues, struct error *error);

/* Replaces each row b of `sides` with the x for which `definite` × x = b. Spoils `definite`. */
bool matrix_solve(struct matrix *definite, struct matrix *sides, struct error *error);

/* The lower triangle L, with zeros above it, such that L Lᵀ is the positive-definite `matrix`.
 * It may overwrite the matrix. */
bool symmetric_factor(double *factor, const double *matrix, size_t size, struct error *error);

/* The inverse W of that factor, so that W × matrix × Wᵀ is the identity. */
bool symmetric_whitener(double *whitener, const double *matrix, size_t size, struct error *error);

/* Applies `function` to the eigenvalues, in place. */
bool symmetric_apply(double *matrix, size_t size, double (*function)(double), struct error *error);

/* outer × inner × outerᵀ, for any square `outer`. `result` may be `inner`. */
void symmetric_sandwich(double *result, const double *outer, const double *inner, size_t size,
                        double *scratch);
