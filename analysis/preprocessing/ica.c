/* Independent components by symmetric FastICA with the log-cosh contrast (Hyvärinen, 1999). */
#include "analysis/preprocessing/components.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/matrix.h"
#include "analysis/numerics/moments.h"
#include "base/memory.h"
#include "base/random.h"

/* A block of every component stays in the first cache. The limits are scikit-learn's. */
enum { BLOCK = 256, ITERATIONS_MAX = 200, SQUARE = COMPONENTS_MAX * COMPONENTS_MAX };
static const double tolerance = 1e-4;
static const double negligible_variance = 1e-6; /* of the largest: single-precision rounding */

struct fit {
    float *samples;
    int count, channels, size; /* `size` components */
    double *axes;              /* channels × channels: principal axes as rows, the weakest first */
    double *variances;
    float *weights; /* scratch, channels × channels */
    double rotation[SQUARE];
    float block[COMPONENTS_MAX * BLOCK];
};

/* Replaces the first `size` rows of the samples with `weights` × the first `inputs` rows. */
static void transform(struct fit *fit, int inputs)
{
    for (int start = 0; start < fit->count; start += BLOCK) {
        int length = MIN(BLOCK, fit->count - start);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, fit->size, length, inputs, 1,
                    fit->weights, inputs, fit->samples + start, fit->count, 0, fit->block, BLOCK);
        for (int k = 0; k < fit->size; k++) {
            memcpy(fit->samples + k * fit->count + start, fit->block + k * BLOCK,
                   length * sizeof(float));
        }
    }
}

static bool whiten(struct fit *fit, struct error *error)
{
    int n = fit->channels;
    for (int c = 0; c < n; c++) {
        float *row = fit->samples + c * fit->count;
        float mean = (float)signal_mean(row, (size_t)fit->count);
        for (int i = 0; i < fit->count; i++) {
            row[i] -= mean;
        }
    }
    for (int start = 0; start < fit->count; start += BLOCK) {
        cblas_ssyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, MIN(BLOCK, fit->count - start), 1,
                    fit->samples + start, fit->count, 0, fit->weights, n);
        for (int i = 0; i < n * n; i++) {
            fit->axes[i] += (double)fit->weights[i] / fit->count;
        }
    }
    if (!symmetric_eigen(fit->axes, (size_t)n, fit->variances, EIGEN_QR, error)) {
        return false;
    }
    for (; fit->size < MIN(n, COMPONENTS_MAX); fit->size++) {
        int axis = n - 1 - fit->size;
        if (!(fit->variances[axis] > negligible_variance * fit->variances[n - 1])) {
            break;
        }
        for (int c = 0; c < n; c++) {
            fit->weights[fit->size * n + c] =
                (float)(fit->axes[axis * n + c] / sqrt(fit->variances[axis]));
        }
    }
    if (fit->size < 2) {
        return FAIL(error,
                    "Components need at least two channels that differ. Open more channels.");
    }
    transform(fit, n);
    return true;
}

/* The nearest rotation to `matrix`: (M Mᵀ)^-½ M. */
static bool orthogonalise(double *rotation, const double *matrix, int n, struct error *error)
{
    double vectors[SQUARE], values[COMPONENTS_MAX], projected[SQUARE];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, n, 1, matrix, n, matrix, n, 0,
                vectors, n);
    if (!symmetric_eigen(vectors, (size_t)n, values, EIGEN_QR, error)) {
        return false;
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, vectors, n, matrix, n, 0,
                projected, n);
    for (int k = 0; k < n; k++) {
        cblas_dscal(n, 1 / sqrt(fmax(values[k], 1e-30)), projected + k * n, 1);
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, n, 1, vectors, n, projected, n, 0,
                rotation, n);
    return true;
}

/* tanh to 1e-4, by Lambert's continued fraction. It has no branch, so that it is vectorised. */
static void squash(float *values, int count)
{
    const float limit = 4.97F;
    for (int i = 0; i < count; i++) {
        float x = 0.5F * (fabsf(values[i] + limit) - fabsf(values[i] - limit));
        float s = x * x;
        values[i] = x * (135135 + s * (17325 + s * (378 + s))) /
                    (135135 + s * (62370 + s * (3150 + s * 28)));
    }
}

/* One fixed-point step, E[g(Wx) xᵀ] − diag(E[g′(Wx)]) W, into a zeroed `next`. */
static void step(struct fit *fit, double *next)
{
    int n = fit->size;
    float products[SQUARE];
    double squares[COMPONENTS_MAX] = {0};
    for (int i = 0; i < n * n; i++) {
        fit->weights[i] = (float)fit->rotation[i];
    }
    for (int start = 0; start < fit->count; start += BLOCK) {
        int length = MIN(BLOCK, fit->count - start);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, length, n, 1, fit->weights, n,
                    fit->samples + start, fit->count, 0, fit->block, length);
        squash(fit->block, n * length);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, length, 1, fit->block, length,
                    fit->samples + start, fit->count, 0, products, n);
        for (int k = 0; k < n; k++) {
            squares[k] +=
                cblas_sdot(length, fit->block + k * length, 1, fit->block + k * length, 1);
        }
        for (int i = 0; i < n * n; i++) {
            next[i] += products[i];
        }
    }
    for (int i = 0; i < n * n; i++) {
        next[i] = next[i] / fit->count - (1 - squares[i / n] / fit->count) * fit->rotation[i];
    }
}

/* Near-Gaussian components may turn among themselves for ever, which leaves the rest as good. */
static bool rotate(struct fit *fit, struct progress *progress, struct error *error)
{
    int n = fit->size;
    double next[SQUARE], before[SQUARE];
    struct random random = random_seeded(0, 0);
    for (int i = 0; i < n * n; i++) {
        next[i] = random_normal(&random);
    }
    bool ok = orthogonalise(fit->rotation, next, n, error);
    double change = 1;
    for (int i = 0; ok && i < ITERATIONS_MAX && change > tolerance; i++) {
        memcpy(before, fit->rotation, sizeof before);
        memset(next, 0, sizeof next);
        step(fit, next);
        ok = progress_continue(progress, error) && orthogonalise(fit->rotation, next, n, error);
        change = 0;
        for (int k = 0; k < n; k++) {
            double cosine = cblas_ddot(n, before + k * n, 1, fit->rotation + k * n, 1);
            change = fmax(change, 1 - fabs(cosine));
        }
    }
    return ok;
}

static double strength(const struct fit *fit, int component)
{
    double sum = 0;
    for (int j = 0; j < fit->size; j++) {
        double weight = fit->rotation[component * fit->size + j];
        sum += weight * weight * fit->variances[fit->channels - 1 - j];
    }
    return sum;
}

/* Puts the strongest first, each signed so that its largest weight on the scalp is positive. */
static void describe(struct components *components, struct fit *fit)
{
    int n = fit->size;
    int width = fit->channels;
    for (int k = 0; k < n; k++) {
        double *row = fit->rotation + k * n;
        for (int other = k + 1; other < n; other++) {
            if (strength(fit, other) > strength(fit, k)) {
                cblas_dswap(n, row, 1, fit->rotation + other * n, 1);
            }
        }
        double *filter = components->filters + k * width;
        double *pattern = components->patterns + k * width;
        for (int j = 0; j < n; j++) {
            int axis = width - 1 - j;
            double deviation = sqrt(fit->variances[axis]);
            cblas_daxpy(width, row[j] / deviation, fit->axes + axis * width, 1, filter, 1);
            cblas_daxpy(width, row[j] * deviation, fit->axes + axis * width, 1, pattern, 1);
        }
        double sign = copysign(1, pattern[cblas_idamax(width, pattern, 1)]);
        cblas_dscal(width, sign, filter, 1);
        cblas_dscal(width, sign, pattern, 1);
        for (int j = 0; j < n; j++) {
            fit->weights[k * n + j] = (float)(sign * row[j]);
        }
    }
    transform(fit, n);
}

bool ica_fit(struct components *components, float *samples, size_t count, struct progress *progress,
             struct error *error)
{
    size_t channels = components->channels.count;
    if (channels < 2 || count < 10 * MIN(channels, COMPONENTS_MAX)) {
        return FAIL(error, "There is too little data to find components. They need two good "
                           "channels, and ten samples for each channel.");
    }
    struct fit fit = {samples,
                      (int)count,
                      (int)channels,
                      .axes = allocate(channels * channels, sizeof(double), error),
                      .variances = allocate(channels, sizeof(double), error),
                      .weights = allocate(channels * channels, sizeof(float), error)};
    bool ok = fit.axes && fit.variances && fit.weights && whiten(&fit, error) &&
              rotate(&fit, progress, error) &&
              components_allocate(components, (size_t)fit.size, error);
    if (ok) {
        describe(components, &fit);
    }
    free(fit.axes);
    free(fit.variances);
    free(fit.weights);
    return ok;
}
