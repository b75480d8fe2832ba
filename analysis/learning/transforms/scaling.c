/* Z-scores: each column gets a mean of 0 and a variance of 1. A constant column becomes 0. */
#include "analysis/learning/algorithms.h"

enum { MEANS, FACTORS };

static bool fit(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    return measure_columns(&fitted->parts[MEANS], &fitted->parts[FACTORS], training->rows, error);
}

static bool apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    if (!matrix_unset(output, rows->rows, rows->columns, error)) {
        return false;
    }
    const double *mean = fitted->parts[MEANS].values;
    const double *factor = fitted->parts[FACTORS].values;
    for (size_t i = 0; i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        double *scaled = matrix_row(output, i);
        for (size_t j = 0; j < rows->columns; j++) {
            scaled[j] = (row[j] - mean[j]) * factor[j];
        }
    }
    return true;
}

static bool check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
{
    output->columns = input.columns;
    return matrix_has_shape(&fitted->parts[MEANS], 1, input.columns) &&
           matrix_has_shape(&fitted->parts[FACTORS], 1, input.columns);
}

static const struct stage zscore_stage = {
    .name = "zscore", .fit = fit, .apply = apply, .check = check};

const struct algorithm zscore_reduction = {
    .kind = ALGORITHM_REDUCTION,
    .name = "zscore",
    .prose = "z-scoring",
    .stages = {&zscore_stage},
};
