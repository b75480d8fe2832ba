/* Multinomial logistic regression with an L2 penalty on the weights but not on the offsets. */
#include <math.h>
#include <string.h>

#include "analysis/learning/algorithms.h"
#include "analysis/learning/transforms/principal_axes.h"
#include "analysis/numerics/blas.h"
#include "analysis/numerics/minimiser.h"

enum { WEIGHTS, OFFSETS };

/* The unknowns are classes × (columns + 1), for a design whose last column is the offset's. Each
 * column is scaled by the loss's likely curvature along it, so that few steps are needed. */
struct objective {
    const struct training_set *training;
    struct matrix design, scales, scores;
    double penalty;
};

/* Turns a row's scores into the loss's gradient along them, and returns the loss. */
static double cross_entropy(double *scores, size_t classes, int label, double weight)
{
    double largest = scores[vector_largest(scores, classes)];
    double own = scores[label] - largest;
    double sum = 0;
    for (size_t k = 0; k < classes; k++) {
        sum += scores[k] = exp(scores[k] - largest);
    }
    for (size_t k = 0; k < classes; k++) {
        scores[k] *= weight / sum;
    }
    scores[label] -= weight;
    return weight * (log(sum) - own);
}

static double evaluate(void *context, const double *point, double *gradient)
{
    struct objective *objective = context;
    const struct training_set *training = objective->training;
    int rows = (int)objective->design.rows;
    int width = (int)objective->design.columns;
    int classes = (int)training->class_count;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, classes, width, 1,
                objective->design.values, width, point, width, 0, objective->scores.values,
                classes);
    double loss = 0;
    for (int i = 0; i < rows; i++) {
        int label = training->labels[i];
        loss += cross_entropy(matrix_row(&objective->scores, (size_t)i), training->class_count,
                              label, class_weight(training, label));
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, classes, width, rows, 1,
                objective->scores.values, classes, objective->design.values, width, 0, gradient,
                width);
    const double *scales = objective->scales.values;
    for (int k = 0; k < classes; k++) {
        for (int j = 0; j + 1 < width; j++) {
            double pull = objective->penalty * scales[j] * scales[j] * point[k * width + j];
            gradient[k * width + j] += pull;
            loss += pull * point[k * width + j] / 2;
        }
    }
    return loss;
}

static bool build_design(struct objective *objective, struct error *error)
{
    const struct matrix *rows = objective->training->rows;
    size_t classes = objective->training->class_count;
    struct matrix *design = &objective->design;
    if (!matrix_zeros(design, rows->rows, rows->columns + 1, error) ||
        !matrix_zeros(&objective->scales, 1, design->columns, error) ||
        !matrix_zeros(&objective->scores, rows->rows, classes, error)) {
        return false;
    }
    for (size_t i = 0; i < rows->rows; i++) {
        memcpy(matrix_row(design, i), matrix_row(rows, i), rows->columns * sizeof(double));
        matrix_row(design, i)[rows->columns] = 1;
    }
    for (size_t j = 0; j < design->columns; j++) {
        double length = cblas_dnrm2((int)rows->rows, design->values + j, (int)design->columns);
        double curvature = 0.1 * length * length / (double)classes;
        double scale = 1 / sqrt(curvature + (j < rows->columns ? objective->penalty : 0));
        cblas_dscal((int)rows->rows, scale, design->values + j, (int)design->columns);
        objective->scales.values[j] = scale;
    }
    return true;
}

static bool fit(const struct training_set *training, struct fitted *fitted, struct matrix *output,
                struct error *error)
{
    (void)output;
    size_t classes = training->class_count;
    size_t columns = training->rows->columns;
    /* Two classes share one weight vector between them, which C is usually understood to limit. */
    struct objective objective = {training,
                                  .penalty = (classes == 2 ? 2 : 1) / training->values[0]};
    struct matrix point = {0};
    bool ok = build_design(&objective, error) &&
              matrix_zeros(&point, classes, columns + 1, error) &&
              matrix_zeros(&fitted->parts[WEIGHTS], classes, columns, error) &&
              matrix_zeros(&fitted->parts[OFFSETS], 1, classes, error) &&
              minimise(evaluate, &objective, point.values, classes * point.columns,
                       training->progress, error);
    for (size_t k = 0; ok && k < classes; k++) {
        const double *scaled = matrix_row(&point, k);
        for (size_t j = 0; j < columns; j++) {
            matrix_row(&fitted->parts[WEIGHTS], k)[j] = scaled[j] * objective.scales.values[j];
        }
        fitted->parts[OFFSETS].values[k] = scaled[columns] * objective.scales.values[columns];
    }
    matrix_destroy(&point);
    matrix_destroy(&objective.design);
    matrix_destroy(&objective.scales);
    matrix_destroy(&objective.scores);
    return ok;
}

static const struct stage logistic_stage = {
    .name = "logistic",
    .uses_labels = true,
    .parameters = {{"C", 1, 1e-6, 1e6}},
    .fit = fit,
    .apply = apply_affine,
    .check = check_affine,
};

const struct algorithm logistic_classifier = {
    .name = "logistic",
    .summary = "Logistic regression",
    .prose = "logistic regression",
    .stages = {&all_axes_stage, &logistic_stage},
    .quick_up_to = 200,
};
