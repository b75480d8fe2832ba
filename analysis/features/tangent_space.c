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

size_t tangent_space_columns(size_t size)
{
    return size * (size + 1) / 2;
}

/* Each matrix's Cholesky factor, for the caller to free. */
static float *factor_all(const struct covariances *covariances, struct error *error)
{
    size_t cells = covariances->size * covariances->size;
    float *factors = allocate(covariances->count, cells * sizeof *factors, error);
    double *factor = allocate(cells, sizeof *factor, error);
    bool ok = factors && factor;
    for (size_t i = 0; ok && i < covariances->count; i++) {
        ok = symmetric_factor(factor, covariances->matrices[i], covariances->size, error);
        for (size_t cell = 0; cell < cells; cell++) {
            factors[i * cells + cell] = (float)factor[cell];
        }
    }
    free(factor);
    if (!ok) {
        free(factors);
    }
    return ok ? factors : NULL;
}

static bool take_logs(float *logs, size_t stride, const double *whitener, const float *factors,
                      size_t count, size_t size, struct error *error)
{
    static matrix_log_kernel *const kernels[] = {VARIANT_ADDRESSES(matrix_logs)};
    return kernels[vector_level()](logs, stride, whitener, factors, count, size, error);
}

static double inverse_root(double value)
{
    return 1 / sqrt(value);
}

/* Writes the mean of the logarithms as a full matrix, and returns its norm. */
static double mean_log(double *mean, const float *logs, size_t count, size_t size)
{
    memset(mean, 0, size * size * sizeof *mean);
    for (size_t i = 0; i < count; i++) {
        for (size_t row = 0; row < size; row++) {
            for (size_t column = row; column < size; column++) {
                mean[row * size + column] += *logs++;
            }
        }
    }
    for (size_t row = 0; row < size; row++) {
        for (size_t column = row; column < size; column++) {
            mean[row * size + column] /= (double)count;
            mean[column * size + row] = mean[row * size + column];
        }
    }
    return cblas_dnrm2((int)(size * size), mean, 1);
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
static bool find_mean(double *whitener, size_t size, const float *factors, size_t count,
                      struct error *error)
{
    size_t columns = tangent_space_columns(size);
    float *logs = allocate(count, columns * sizeof *logs, error);
    double *direction = allocate(2 * size, size * sizeof *direction, error);
    bool ok = logs && direction;
    double step = 1;
    double distance = INFINITY;
    for (int i = 0; ok && i < STEPS_MAX && distance > tolerance; i++) {
        ok = take_logs(logs, columns, whitener, factors, count, size, error);
        double before = distance;
        distance = mean_log(direction, logs, count, size);
        /* Widely spread matrices make a full step overshoot. */
        step *= i > 1 && distance > (1 - step / 4) * before ? 0.7 : 1;
        ok = ok && move_mean(whitener, size, direction, step, direction + size * size, error);
    }
    free(logs);
    free(direction);
    return ok;
}

bool tangent_space_fit(double *whitener, const struct covariances *training, struct error *error)
{
    size_t size = training->size;
    if (training->count == 0) {
        return FAIL(error, "There are no trials to fit a tangent space to. Record more trials.");
    }
    for (size_t i = 0; i < training->count; i++) {
        cblas_daxpy((int)(size * size), 1 / (double)training->count, training->matrices[i], 1,
                    whitener, 1);
    }
    float *factors = factor_all(training, error);
    bool ok = factors && symmetric_apply(whitener, size, inverse_root, error) &&
              find_mean(whitener, size, factors, training->count, error);
    free(factors);
    return ok;
}

bool tangent_space_apply(const double *whitener, const struct covariances *covariances,
                         float *features, size_t stride, struct error *error)
{
    float *factors = factor_all(covariances, error);
    bool ok = factors && take_logs(features, stride, whitener, factors, covariances->count,
                                   covariances->size, error);
    /* A cell off the diagonal stands for two, so that a vector's length is a distance. */
    for (size_t i = 0; ok && i < covariances->count; i++) {
        float *row = features + i * stride;
        for (size_t length = covariances->size; length > 0; row += length--) {
            for (size_t column = 1; column < length; column++) {
                row[column] *= (float)M_SQRT2;
            }
        }
    }
    free(factors);
    return ok;
}
