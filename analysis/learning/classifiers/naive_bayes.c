/* Gaussian naive Bayes with equal priors. */
#include <math.h>

#include "analysis/learning/algorithms.h"

enum { MEANS, PRECISIONS, OFFSETS };

/* `smoothing` times this is added to every variance. */
static bool find_largest_variance(const struct matrix *rows, double *largest, struct error *error)
{
    struct matrix means = {0};
    struct matrix factors = {0};
    bool ok = measure_columns(&means, &factors, rows, error);
    *largest = 0;
    for (size_t j = 0; ok && j < rows->columns; j++) {
        double factor = factors.values[j];
        *largest = factor > 0 ? fmax(*largest, 1 / (factor * factor)) : *largest;
    }
    *largest = *largest > 0 ? *largest : 1;
    matrix_destroy(&means);
    matrix_destroy(&factors);
    return ok;
}

static bool fit(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    const struct matrix *rows = training->rows;
    struct matrix *parts = fitted->parts;
    double largest;
    if (!class_means(&parts[MEANS], training, error) ||
        !matrix_zeros(&parts[PRECISIONS], training->class_count, rows->columns, error) ||
        !matrix_zeros(&parts[OFFSETS], 1, training->class_count, error) ||
        !find_largest_variance(rows, &largest, error)) {
        return false;
    }
    for (size_t i = 0; i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        const double *mean = matrix_row(&parts[MEANS], (size_t)training->labels[i]);
        double *squares = matrix_row(&parts[PRECISIONS], (size_t)training->labels[i]);
        for (size_t j = 0; j < rows->columns; j++) {
            squares[j] += (row[j] - mean[j]) * (row[j] - mean[j]);
        }
    }
    for (size_t k = 0; k < training->class_count; k++) {
        double *precision = matrix_row(&parts[PRECISIONS], k);
        double size = (double)training->class_sizes[k];
        for (size_t j = 0; j < rows->columns; j++) {
            precision[j] = 1 / (precision[j] / size + training->values[0] * largest);
            parts[OFFSETS].values[k] += log(precision[j]) / 2;
        }
    }
    return true;
}

static bool apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    const struct matrix *parts = fitted->parts;
    struct matrix squares = {0};
    bool ok = matrix_zeros(output, rows->rows, parts[MEANS].rows, error) &&
              matrix_zeros(&squares, 1, rows->columns, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        for (size_t k = 0; k < output->columns; k++) {
            const double *mean = matrix_row(&parts[MEANS], k);
            for (size_t j = 0; j < rows->columns; j++) {
                squares.values[j] = (row[j] - mean[j]) * (row[j] - mean[j]);
            }
            double distance =
                vector_dot(squares.values, matrix_row(&parts[PRECISIONS], k), rows->columns);
            matrix_row(output, i)[k] = parts[OFFSETS].values[k] - distance / 2;
        }
    }
    matrix_destroy(&squares);
    return ok;
}

static bool check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    const struct matrix *parts = fitted->parts;
    output->columns = parts[MEANS].rows;
    return parts[MEANS].columns == input.columns &&
           matrix_has_shape(&parts[PRECISIONS], output->columns, input.columns) &&
           matrix_has_shape(&parts[OFFSETS], 1, output->columns);
}

static const struct stage naive_bayes_stage = {
    .name = "naive-bayes",
    .uses_labels = true,
    .parameters = {{"smoothing", 1e-9, 1e-15, 1e3}},
    .fit = fit,
    .apply = apply,
    .check = check,
};

const struct algorithm naive_bayes_classifier = {
    .name = "nb",
    .summary = "Gaussian naive Bayes",
    .prose = "Gaussian naive Bayes",
    .stages = {&naive_bayes_stage},
    .quick_up_to = 2000,
};
