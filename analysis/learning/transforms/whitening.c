/* Spatial whitening, on rows of waveforms with one block a channel. It decorrelates the channels,
 * then gives every trial the same power, so that a blink counts for no more than any other trial.
 */
#include <float.h>
#include <math.h>

#include "analysis/learning/algorithms.h"
#include "analysis/numerics/blas.h"
#include "base/memory.h"

/* This share of the mean power is added to every component, so that empty ones are not blown up. */
static const double floor_share = 0.05;

/* Each trial counts equally, or the loudest artefact would decide. */
static void pool_covariance(struct matrix *covariance, const struct matrix *rows)
{
    int channels = (int)covariance->rows;
    int samples = (int)rows->columns / channels;
    for (size_t i = 0; i < rows->rows; i++) {
        const double *trial = matrix_row(rows, i);
        double power = vector_dot(trial, trial, rows->columns);
        cblas_dsyrk(CblasRowMajor, CblasUpper, CblasNoTrans, channels, samples,
                    power > DBL_MIN ? 1 / power : 0, trial, samples, 1, covariance->values,
                    channels);
    }
}

/* If every component stays they are rotated back, so that each is still close to one channel. */
static void build_filters(struct matrix *filters, const struct matrix *components,
                          const double *powers)
{
    size_t channels = components->rows;
    double floor = DBL_MIN;
    for (size_t c = 0; c < channels; c++) {
        floor += floor_share * fmax(powers[c], 0) / (double)channels;
    }
    for (size_t c = 0; c < filters->rows; c++) {
        const double *component = matrix_row(components, c);
        double gain = sqrt(floor / (fmax(powers[c], 0) + floor));
        if (filters->rows < channels) {
            vector_add(matrix_row(filters, c), gain, component, channels);
        } else {
            cblas_dger(CblasRowMajor, (int)channels, (int)channels, gain, component, 1, component,
                       1, filters->values, (int)channels);
        }
    }
}

static bool fit(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    size_t channels = training->blocks;
    size_t kept = MIN(channels, component_limit(training->rows->rows));
    struct matrix components;
    struct matrix powers = {0};
    bool ok = matrix_zeros(&components, channels, channels, error) &&
              matrix_zeros(&fitted->parts[0], kept, channels, error);
    if (ok) {
        pool_covariance(&components, training->rows);
        ok = matrix_eigenvectors(&components, &powers, error);
    }
    if (ok) {
        build_filters(&fitted->parts[0], &components, powers.values);
    }
    matrix_destroy(&components);
    matrix_destroy(&powers);
    return ok;
}

static bool apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    const struct matrix *filters = &fitted->parts[0];
    int channels = (int)filters->columns;
    int samples = (int)rows->columns / channels;
    bool ok = matrix_zeros(output, rows->rows, filters->rows * (size_t)samples, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        double *trial = matrix_row(output, i);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)filters->rows, samples,
                    channels, 1, filters->values, channels, matrix_row(rows, i), samples, 1, trial,
                    samples);
        double power = vector_dot(trial, trial, output->columns) / (double)output->columns;
        cblas_dscal((int)output->columns, power > DBL_MIN ? 1 / sqrt(power) : 0, trial, 1);
    }
    return ok;
}

static bool check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    const struct matrix *filters = &fitted->parts[0];
    if (filters->rows == 0 || filters->rows > filters->columns) {
        return false;
    }
    output->columns = input.columns / filters->columns * filters->rows;
    return input.columns % filters->columns == 0;
}

static const struct stage whitening_stage = {
    .name = "whitening",
    .fit = fit,
    .apply = apply,
    .check = check,
};

const struct algorithm whitening_transform = {
    .kind = ALGORITHM_TRANSFORM,
    .prose = "spatial whitening",
    .stages = {&whitening_stage},
};
