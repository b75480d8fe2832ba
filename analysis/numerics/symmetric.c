#include "analysis/numerics/symmetric.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "base/memory.h"

/* A symmetric matrix is its own transpose, so LAPACK takes it column-major with no copy, and the
 * columns that it gives back are rows here. */

static bool check(lapack_int status, struct error *error)
{
    return status == 0 || FAIL(error, "The channels' covariance cannot be decomposed. Leave out "
                                      "broken channels with --channels.");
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
    bool ok = check(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, vectors, n, values), error);
    for (size_t row = 0; ok && row < size; row++) {
        cblas_daxpy(n, function(values[row]), vectors + row * size, 1, scaled + row * size, 1);
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, n, 1, vectors, n, scaled, n, 0,
                matrix, n);
    free(vectors);
    return ok;
}

bool symmetric_top_vectors(double *vectors, size_t count, double *matrix, size_t size,
                           struct error *error)
{
    int n = (int)size;
    double *values = allocate(size, sizeof *values, error);
    bool ok =
        values && check(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, matrix, n, values), error);
    for (size_t i = 0; ok && i < count; i++) {
        memcpy(vectors + i * size, matrix + (size - 1 - i) * size, size * sizeof *matrix);
    }
    free(values);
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
