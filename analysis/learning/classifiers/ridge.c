/* Ridge classification (Hoerl and Kennard, 1970): least squares on targets of 1 for a class and -1
 * for the rest, with a penalty `alpha` on the squared weights but none on the offsets. It is
 * scikit-learn's RidgeClassifier with balanced class weights. */
#include <math.h>

#include "analysis/learning/algorithms.h"
#include "analysis/learning/transforms/principal_axes.h"

enum { WEIGHTS, OFFSETS };

/* Multiplies each side by the inverse of alpha × I + Σ w (x - centre)(x - centre)ᵀ, over the rows x
 * with their class weights w. */
static bool solve(struct matrix *sides, const struct training_set *training, const double *centre,
                  struct error *error)
{
    struct matrix rows;
    struct matrix scatter = {0};
    bool ok = matrix_copy(&rows, training->rows, error);
    for (size_t i = 0; ok && i < rows.rows; i++) {
        double root = sqrt(class_weight(training, training->labels[i]));
        double *row = matrix_row(&rows, i);
        for (size_t j = 0; j < rows.columns; j++) {
            row[j] = root * (row[j] - centre[j]);
        }
    }
    ok = ok && matrix_gram(&scatter, &rows, GRAM_OF_COLUMNS, error);
    for (size_t j = 0; ok && j < rows.columns; j++) {
        matrix_row(&scatter, j)[j] += training->values[0];
    }
    ok = ok && matrix_solve(&scatter, sides, error);
    matrix_destroy(&rows);
    matrix_destroy(&scatter);
    return ok;
}

/* With classes of one size every weight is 1, and on principal axes that matrix is then diagonal.
 * False, with nothing done, in any other case. */
static bool solve_on_axes(struct matrix *sides, const struct training_set *training)
{
    const struct axis_scatter *axes = training->precomputed;
    bool diagonal = axes != NULL;
    for (size_t k = 1; k < training->class_count; k++) {
        diagonal &= training->class_sizes[k] == training->class_sizes[0];
    }
    for (size_t k = 0; diagonal && k < sides->rows; k++) {
        for (size_t j = 0; j < sides->columns; j++) {
            matrix_row(sides, k)[j] /= axes->scatter[j] + training->values[0];
        }
    }
    return diagonal;
}

/* Every class has the same total weight, so the weighted mean row is the mean of the class means,
 * and a class's side of the normal equations is twice that total times its mean's offset from it.
 */
static bool fit(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    struct matrix *weights = &fitted->parts[WEIGHTS];
    struct matrix centre = {0};
    double share = 1 / (double)training->class_count;
    double total_weight = share * (double)training->rows->rows;
    bool ok = class_means(weights, training, error) && matrix_means(&centre, weights, error) &&
              matrix_zeros(&fitted->parts[OFFSETS], 1, training->class_count, error);
    for (size_t k = 0; ok && k < weights->rows; k++) {
        double *side = matrix_row(weights, k);
        for (size_t j = 0; j < weights->columns; j++) {
            side[j] = 2 * total_weight * (side[j] - centre.values[j]);
        }
    }
    ok = ok && (solve_on_axes(weights, training) || solve(weights, training, centre.values, error));
    for (size_t k = 0; ok && k < weights->rows; k++) {
        fitted->parts[OFFSETS].values[k] =
            2 * share - 1 - vector_dot(matrix_row(weights, k), centre.values, weights->columns);
    }
    matrix_destroy(&centre);
    return ok;
}

static const struct stage ridge_stage = {
    .name = "ridge",
    .uses_labels = true,
    .parameters = {{"alpha", 1, 1e-6, 1e9}},
    .fit = fit,
    .apply = apply_affine,
    .check = check_affine,
};

const struct algorithm ridge_classifier = {
    .name = "ridge",
    .summary = "Ridge classifier",
    .prose = "a ridge classifier",
    .stages = {&all_axes_stage, &ridge_stage},
    .quick_up_to = 400,
};
