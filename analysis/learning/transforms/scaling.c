#include "analysis/learning/transforms/scaling.h"

#include <math.h>

enum { MEANS, FACTORS };

/* A spread this far below the mean is the rounding of the mean itself. */
static const double rounding = 1e-12;

bool measure_columns(struct matrix *means, struct matrix *factors, const struct matrix *rows,
                     struct error *error)
{
    if (!matrix_means(means, rows, error) || !matrix_zeros(factors, 1, rows->columns, error)) {
        return false;
    }
    const double *mean = means->values;
    double *factor = factors->values;
    for (size_t i = 0; i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        for (size_t j = 0; j < rows->columns; j++) {
            factor[j] += (row[j] - mean[j]) * (row[j] - mean[j]);
        }
    }
    for (size_t j = 0; j < rows->columns; j++) {
        double deviation = sqrt(factor[j] / (double)rows->rows);
        factor[j] = deviation > rounding * fabs(mean[j]) ? 1 / deviation : 0;
    }
    return true;
}

static bool fit(const struct training_set *training, struct fitted *fitted, struct matrix *output,
                struct error *error)
{
    (void)output;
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

const struct stage zscore_stage = {.name = "zscore", .fit = fit, .apply = apply, .check = check};
