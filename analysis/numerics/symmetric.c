#include "analysis/numerics/symmetric.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "base/memory.h"

/* A symmetric matrix is its own transpose, so LAPACK takes it column-major with no copy, and the
 * columns that it gives back are rows here. */

static bool check(lapack_int status, struct error *error)
{
    if (status == LAPACK_WORK_MEMORY_ERROR) {
        error_out_of_memory(error);
        return false;
    }
    return status == 0 ||
           FAIL(error, "The signal or its features are too badly scaled to decompose. Leave out "
                       "broken channels with --channels, or scale features with --reduce zscore.");
}

bool symmetric_eigen(double *matrix, size_t size, double *values, enum eigen_method method,
                     struct error *error)
{
    int n = (int)size;
    return check(method == EIGEN_QR
                     ? LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', n, matrix, n, values)
                     : LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, matrix, n, values),
                 error);
}

/* The eigenvectors come smallest first, so it is the negative that is decomposed. */
bool matrix_eigenvectors(struct matrix *symmetric, struct matrix *eigenvalues, struct error *error)
{
    size_t size = symmetric->rows;
    if (!matrix_zeros(eigenvalues, 1, size, error)) {
        return false;
    }
    cblas_dscal((int)(size * size), -1, symmetric->values, 1);
    bool ok = symmetric_eigen(symmetric->values, size, eigenvalues->values, EIGEN_DIVIDE, error);
    cblas_dscal((int)size, -1, eigenvalues->values, 1);
    return ok;
}

bool matrix_solve(struct matrix *definite, struct matrix *sides, struct error *error)
{
    int size = (int)definite->rows;
    return check(LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', size, (int)sides->rows, definite->values,
                                    size, sides->values, size),
                 error);
}

bool symmetric_factor(double *factor, const double *matrix, size_t size, struct error *error)
{
    for (size_t row = 0; row < size; row++) {
        for (size_t column = 0; column < size; column++) {
            factor[row * size + column] = column <= row ? matrix[row * size + column] : 0;
        }
    }
    return check(LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)size, factor, (int)size), error);
}

bool symmetric_whitener(double *whitener, const double *matrix, size_t size, struct error *error)
{
    int n = (int)size;
    return symmetric_factor(whitener, matrix, size, error) &&
           check(LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', n, whitener, n), error);
}

bool symmetric_apply(double *matrix, size_t size, double (*function)(double), struct error *error)
{
    int n = (int)size;
    double *vectors = allocate(2 * size + 1, size * sizeof *vectors, error);
    if (!vectors) {
        return false;
    }
    double *scaled = vectors + size * size;
    double *values = scaled + size * size;
    memcpy(vectors, matrix, size * size * sizeof *matrix);
    bool ok = symmetric_eigen(vectors, size, values, EIGEN_DIVIDE, error);
    for (size_t row = 0; ok && row < size; row++) {
        cblas_daxpy(n, function(values[row]), vectors + row * size, 1, scaled + row * size, 1);
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, n, 1, vectors, n, scaled, n, 0,
                matrix, n);
    free(vectors);
    return ok;
}

void symmetric_sandwich(double *result, const double *outer, const double *inner, size_t size,
                        double *scratch)
{
    int n = (int)size;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, outer, n, inner, n, 0,
                scratch, n);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, n, 1, scratch, n, outer, n, 0,
                result, n);
}
