/* Covariances as vectors in the tangent space at their Riemannian mean (Barachant et al., 2012). */
#include "analysis/features/covariance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/symmetric.h"
#include "base/memory.h"
#include "base/os/libc.h"

enum { STEPS_MAX = 50 };

/* The mean is found when the mean tangent vector is shorter than this. Trials lie at distances of
 * 1 and more, so sampling moves it a hundred times as far. */
static const double tolerance = 1e-3;

/* One band of some covariances, as Cholesky factors, with room for their logarithms. */
struct band {
    size_t count, size;
    float *factors, *logs;
};

/* Adds their arithmetic mean to `mean`, unless that is NULL. Free `factors` whether or not this
 * succeeds. */
static bool factor_band(struct band *band, double *mean, const struct matrix *covariances,
                        size_t index, size_t bands, struct error *error)
{
    size_t triangle = covariances->columns / bands;
    size_t size = triangle_side(triangle);
    size_t cells = size * size;
    *band = (struct band){covariances->rows, size,
                          allocate(covariances->rows, (cells + triangle) * sizeof(float), error)};
    double *factor = allocate(cells, sizeof *factor, error);
    bool ok = band->factors && factor;
    band->logs = ok ? band->factors + band->count * cells : NULL;
    for (size_t i = 0; ok && i < band->count; i++) {
        triangle_unpack(factor, matrix_row(covariances, i) + index * triangle, size);
        if (mean) {
            vector_add(mean, 1 / (double)band->count, factor, cells);
        }
        ok = symmetric_factor(factor, factor, size, error);
        for (size_t cell = 0; cell < cells; cell++) {
            band->factors[i * cells + cell] = (float)factor[cell];
        }
    }
    free(factor);
    return ok;
}

static bool take_logs(const struct band *band, const double *whitener, struct error *error)
{
    static matrix_log_kernel *const kernels[] = VARIANT_ADDRESSES(matrix_logs);
    return kernels[vector_level()](band->logs, whitener, band->factors, band->count, band->size,
                                   error);
}

static double inverse_root(double value)
{
    return 1 / sqrt(value);
}

/* Writes the mean of the logarithms as a full matrix, and returns its norm. */
static double mean_log(double *mean, const struct band *band, double *scratch)
{
    size_t triangle = triangle_length(band->size);
    memset(scratch, 0, triangle * sizeof *scratch);
    for (size_t i = 0; i < band->count; i++) {
        for (size_t cell = 0; cell < triangle; cell++) {
            scratch[cell] += band->logs[i * triangle + cell];
        }
    }
    for (size_t cell = 0; cell < triangle; cell++) {
        scratch[cell] /= (double)band->count;
    }
    triangle_unpack(mean, scratch, band->size);
    return cblas_dnrm2((int)(band->size * band->size), mean, 1);
}

/* Moves the mean M to M^½ exp(step × direction) M^½. Overwrites `direction`. */
static bool move_mean(double *whitener, size_t size, double *direction, double step,
                      double *scratch, struct error *error)
{
    cblas_dscal((int)(size * size), -step, direction, 1);
    if (!symmetric_apply(direction, size, exp, error)) {
        return false;
    }
    symmetric_sandwich(direction, whitener, direction, size, scratch);
    memcpy(whitener, direction, size * size * sizeof *direction);
    return symmetric_apply(whitener, size, sqrt, error);
}

/* Gradient descent from the whitener that is given. */
static bool find_mean(double *whitener, const struct band *band, struct error *error)
{
    size_t size = band->size;
    double *direction = allocate(2 * size, size * sizeof *direction, error);
    bool ok = direction != NULL;
    double step = 1;
    double distance = INFINITY;
    for (int i = 0; ok && i < STEPS_MAX && distance > tolerance; i++) {
        ok = take_logs(band, whitener, error);
        double before = distance;
        distance = mean_log(direction, band, direction + size * size);
        /* Widely spread matrices make a full step overshoot. */
        step *= i > 1 && distance > (1 - step / 4) * before ? 0.7 : 1;
        ok = ok && move_mean(whitener, size, direction, step, direction + size * size, error);
    }
    free(direction);
    return ok;
}

bool tangent_space_fit(struct matrix *whiteners, const struct matrix *training, size_t bands,
                       struct progress *progress, struct error *error)
{
    size_t size = triangle_side(training->columns / bands);
    bool ok = matrix_zeros(whiteners, bands, size * size, error) &&
              (training->rows > 0 ||
               FAIL(error, "There are no trials to fit a tangent space to. Record more trials."));
    for (size_t b = 0; ok && b < bands; b++) {
        double *whitener = matrix_row(whiteners, b);
        struct band band;
        ok = factor_band(&band, whitener, training, b, bands, error) &&
             progress_continue(progress, error) &&
             symmetric_apply(whitener, size, inverse_root, error) &&
             find_mean(whitener, &band, error);
        free(band.factors);
    }
    return ok;
}

bool tangent_space_apply(struct matrix *features, const struct matrix *whiteners,
                         const struct matrix *covariances, struct error *error)
{
    bool ok = matrix_unset(features, covariances->rows, covariances->columns, error);
    for (size_t b = 0; ok && b < whiteners->rows; b++) {
        struct band band;
        ok = factor_band(&band, NULL, covariances, b, whiteners->rows, error) &&
             take_logs(&band, matrix_row(whiteners, b), error);
        const float *cell = band.logs;
        for (size_t i = 0; ok && i < band.count; i++) {
            double *feature = matrix_row(features, i) + b * triangle_length(band.size);
            /* A cell off the diagonal stands for two, so that a vector's length is a distance. */
            for (size_t row = 0; row < band.size; row++) {
                for (size_t column = row; column < band.size; column++) {
                    *feature++ = *cell++ * (column > row ? (float)M_SQRT2 : 1);
                }
            }
        }
        free(band.factors);
    }
    return ok;
}
