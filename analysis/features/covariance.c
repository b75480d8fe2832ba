#include "analysis/features/covariance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/numerics/blas.h"
#include "analysis/numerics/moments.h"
#include "base/memory.h"
#include "base/os/libc.h"
#include "base/workers.h"

static const double least_variance = 1e-10; /* µV², for a trial that is flat on every channel */

size_t triangle_length(size_t side)
{
    return side * (side + 1) / 2;
}

size_t triangle_side(size_t length)
{
    return (size_t)sqrt(2 * (double)length);
}

void triangle_unpack(double *square, const double *triangle, size_t side)
{
    for (size_t i = 0; i < side; i++) {
        for (size_t j = i; j < side; j++) {
            square[i * side + j] = square[j * side + i] = *triangle++;
        }
    }
}

struct estimation {
    struct matrix *covariances;
    const struct epochs *epochs;
    struct matrix scratch; /* a row a worker: a square matrix, then the centred epoch */
    struct progress *progress;
    atomic_size_t done;
};

/* Chen, Wiesel, Eldar and Hero (2010), in scikit-learn's form. `upper` is 0 below its diagonal. */
static void shrink(double *triangle, const double *upper, size_t size, size_t samples)
{
    int cells = (int)(size * size);
    int step = (int)size + 1; /* along the diagonal */
    double variance = cblas_dasum((int)size, upper, step) / (double)size;
    double mean_square = (2 * cblas_ddot(cells, upper, 1, upper, 1) -
                          cblas_ddot((int)size, upper, step, upper, step)) /
                         cells;
    double top = mean_square + variance * variance;
    double bottom = (double)(samples + 1) * (mean_square - variance * variance / (double)size);
    double share = bottom > top ? top / bottom : 1;
    for (size_t i = 0; i < size; i++) {
        for (size_t j = i; j < size; j++) {
            *triangle++ = (1 - share) * upper[i * size + j] +
                          (i == j ? MAX(share * variance, least_variance) : 0);
        }
    }
}

static bool estimate_one(void *context, size_t trial, int worker, struct error *error)
{
    struct estimation *estimation = context;
    const struct epoch *epoch = &estimation->epochs->items[trial];
    size_t size = estimation->epochs->channels.count;
    size_t length = epoch->length;
    double *upper = matrix_row(&estimation->scratch, (size_t)worker);
    double *centred = upper + size * size;
    for (size_t c = 0; c < size; c++) {
        double mean = signal_mean(epoch->samples + c * length, length);
        for (size_t i = c * length; i < (c + 1) * length; i++) {
            centred[i] = epoch->samples[i] - mean;
        }
    }
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasNoTrans, (int)size, (int)length, 1 / (double)length,
                centred, (int)length, 0, upper, (int)size);
    shrink(matrix_row(estimation->covariances, trial), upper, size, length);
    progress_report(estimation->progress, "Computing covariances",
                    (double)++estimation->done / (double)estimation->epochs->count);
    return progress_continue(estimation->progress, error);
}

bool covariances_estimate(struct matrix *covariances, const struct epochs *epochs, int threads,
                          struct progress *progress, struct error *error)
{
    size_t size = epochs->channels.count;
    threads = workers_count(threads);
    struct estimation estimation = {covariances, epochs, .progress = progress};
    bool ok = matrix_unset(covariances, epochs->count, triangle_length(size), error) &&
              matrix_zeros(&estimation.scratch, (size_t)threads, size * (size + epochs->longest),
                           error) &&
              workers_run(threads, epochs->count, estimate_one, &estimation, error);
    matrix_destroy(&estimation.scratch);
    return ok;
}

/* Covariances as vectors in the tangent space at their Riemannian mean (Barachant et al., 2012). */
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

/* Common spatial patterns. With the classes' covariances whitened to sum to the identity, let D be
 * each one's departure from their mean. The filters are the leading eigenvectors of the sum of D².
 * For two classes those are the classic ones; for more, they diagonalise all classes wherever that
 * is possible. Either way a fit is one eigenproblem. */
/* Writes the mean of each class that is present, one after another. Returns how many are. It uses
 * the room of one more matrix. */
static size_t average_classes(double *means, const struct matrix *training, const int *labels,
                              size_t class_count)
{
    size_t size = triangle_side(training->columns);
    double *scratch = means + class_count * size * size;
    size_t present = 0;
    for (size_t k = 0; k < class_count; k++) {
        double *mean = means + present * size * size;
        size_t members = 0;
        for (size_t i = 0; i < training->rows; i++) {
            if ((size_t)labels[i] == k) {
                triangle_unpack(scratch, matrix_row(training, i), size);
                vector_add(mean, 1, scratch, size * size);
                members++;
            }
        }
        if (members > 0) {
            cblas_dscal((int)(size * size), 1 / (double)members, mean, 1);
            present++;
        }
    }
    return present;
}

/* `work` is three matrices, the last two zeroed. Overwrites the means. */
static bool find_filters(struct matrix *filters, double *means, size_t classes, double *work,
                         struct error *error)
{
    size_t size = filters->columns;
    size_t cells = size * size;
    int n = (int)size;
    double *whitener = work;
    double *contrast = work + cells;
    double *scratch = work + 2 * cells;
    for (size_t i = 0; i < classes; i++) {
        cblas_daxpy((int)cells, 1, means + i * cells, 1, scratch, 1);
    }
    if (!symmetric_whitener(whitener, scratch, size, error)) {
        return false;
    }
    /* Two classes depart equally, so the first is enough. */
    for (size_t i = 0; i < (classes == 2 ? 1 : classes); i++) {
        double *departure = means + i * cells;
        symmetric_sandwich(departure, whitener, departure, size, scratch);
        for (size_t d = 0; d < size; d++) {
            departure[d * size + d] -= 1 / (double)classes;
        }
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, departure, n, departure,
                    n, 1, contrast, n);
    }
    if (!symmetric_eigen(contrast, size, scratch, EIGEN_DIVIDE, error)) {
        return false;
    }
    for (size_t i = 0; i < filters->rows; i++) {
        memcpy(scratch + i * size, contrast + (size - 1 - i) * size, size * sizeof *scratch);
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)filters->rows, n, n, 1, scratch, n,
                whitener, n, 0, filters->values, n);
    return true;
}

bool csp_fit(struct matrix *filters, size_t count, const struct matrix *training, const int *labels,
             size_t class_count, struct error *error)
{
    size_t size = triangle_side(training->columns);
    double *means = allocate(class_count + 3, size * size * sizeof *means, error);
    bool ok = matrix_zeros(filters, MIN(count, size), size, error) && means;
    if (ok) {
        size_t classes = average_classes(means, training, labels, class_count);
        ok =
            classes > 0
                ? find_filters(filters, means, classes, means + class_count * size * size, error)
                : FAIL(error, "There are no trials to fit spatial filters to. Record more trials.");
    }
    free(means);
    return ok;
}

/* A filter's variance wᵀ C w is the dot product of C with w wᵀ, in which a cell off the diagonal
 * counts twice. */
bool csp_apply(struct matrix *features, const struct matrix *filters,
               const struct matrix *covariances, struct error *error)
{
    *features = (struct matrix){0};
    struct matrix outers;
    bool ok = matrix_unset(&outers, filters->rows, covariances->columns, error);
    for (size_t f = 0; ok && f < filters->rows; f++) {
        const double *filter = matrix_row(filters, f);
        double *cell = matrix_row(&outers, f);
        for (size_t i = 0; i < filters->columns; i++) {
            for (size_t j = i; j < filters->columns; j++) {
                *cell++ = (j > i ? 2 : 1) * filter[i] * filter[j];
            }
        }
    }
    ok = ok && matrix_product(features, covariances, &outers, NULL, error);
    for (size_t i = 0; ok && i < features->rows * features->columns; i++) {
        features->values[i] = logf((float)CLAMP(features->values[i], 1e-30, 1e30));
    }
    matrix_destroy(&outers);
    return ok;
}
