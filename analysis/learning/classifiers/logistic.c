/* Multinomial logistic regression with an L2 penalty on the weights but not on the offsets. */
#include <math.h>
#include <string.h>

#include "analysis/learning/algorithms.h"
#include "analysis/learning/transforms/principal_axes.h"
#include "analysis/numerics/blas.h"
#include "base/memory.h"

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

/* Returns the loss at `point`, and fills in its gradient. */
static double evaluate(struct objective *objective, const double *point, double *gradient)
{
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

enum { MEMORY = 8, MOST_STEPS = 1000, MOST_HALVINGS = 40 };

/* The rows of the workspace. */
enum { GRADIENT, DIRECTION, TRIED_POINT, TRIED_GRADIENT, MOVES, CHANGES = MOVES + MEMORY };

/* It stops when the next step is expected to gain less than this share of the value. */
static const double tolerance = 1e-8;

struct search {
    struct matrix work;
    double curvatures[MEMORY]; /* move · change, where the change is that of the gradient */
    size_t steps;
};

/* Nocedal's two loops: the gradient, times the inverse curvature that the last steps imply. */
static void find_direction(struct search *search)
{
    const struct matrix *work = &search->work;
    size_t size = work->columns;
    size_t known = MIN(search->steps, MEMORY);
    double *direction = matrix_row(work, DIRECTION);
    double shares[MEMORY];
    memcpy(direction, matrix_row(work, GRADIENT), size * sizeof *direction);
    for (size_t age = 0; age < known; age++) {
        size_t at = (search->steps - 1 - age) % MEMORY;
        shares[age] =
            vector_dot(matrix_row(work, MOVES + at), direction, size) / search->curvatures[at];
        vector_add(direction, -shares[age], matrix_row(work, CHANGES + at), size);
    }
    if (known > 0) {
        size_t at = (search->steps - 1) % MEMORY;
        const double *change = matrix_row(work, CHANGES + at);
        cblas_dscal((int)size, search->curvatures[at] / vector_dot(change, change, size), direction,
                    1);
    }
    for (size_t age = known; age-- > 0;) {
        size_t at = (search->steps - 1 - age) % MEMORY;
        double back =
            vector_dot(matrix_row(work, CHANGES + at), direction, size) / search->curvatures[at];
        vector_add(direction, shares[age] - back, matrix_row(work, MOVES + at), size);
    }
}

/* Moves to the tried point. False if rounding has hidden the curvature. */
static bool accept(struct search *search, double *point)
{
    const struct matrix *work = &search->work;
    size_t at = search->steps++ % MEMORY;
    double *move = matrix_row(work, MOVES + at);
    double *change = matrix_row(work, CHANGES + at);
    double *gradient = matrix_row(work, GRADIENT);
    for (size_t i = 0; i < work->columns; i++) {
        move[i] = matrix_row(work, TRIED_POINT)[i] - point[i];
        change[i] = matrix_row(work, TRIED_GRADIENT)[i] - gradient[i];
    }
    memcpy(point, matrix_row(work, TRIED_POINT), work->columns * sizeof *point);
    memcpy(gradient, matrix_row(work, TRIED_GRADIENT), work->columns * sizeof *gradient);
    search->curvatures[at] = vector_dot(move, change, work->columns);
    return search->curvatures[at] > 0;
}

/* Halves the step until it gains enough. False once there is nothing more to gain. */
static bool step(struct search *search, struct objective *objective, double *point, double *value)
{
    const struct matrix *work = &search->work;
    double *tried = matrix_row(work, TRIED_POINT);
    find_direction(search);
    double expected_gain =
        vector_dot(matrix_row(work, GRADIENT), matrix_row(work, DIRECTION), work->columns);
    double length = 1;
    for (int halvings = 0; expected_gain > tolerance * *value && halvings < MOST_HALVINGS;
         halvings++) {
        memcpy(tried, point, work->columns * sizeof *point);
        vector_add(tried, -length, matrix_row(work, DIRECTION), work->columns);
        double reached = evaluate(objective, tried, matrix_row(work, TRIED_GRADIENT));
        if (reached <= *value - 1e-4 * length * expected_gain) {
            *value = reached;
            return accept(search, point);
        }
        length /= 2;
    }
    return false;
}

/* L-BFGS, from `point`, where it leaves the minimum. It works best if the curvature is near 1. */
static bool minimise(struct objective *objective, double *point, size_t size,
                     struct progress *progress, struct error *error)
{
    struct search search = {0};
    if (!matrix_zeros(&search.work, CHANGES + MEMORY, size, error)) {
        return false;
    }
    double value = evaluate(objective, point, matrix_row(&search.work, GRADIENT));
    bool ok = true;
    while (ok && search.steps < MOST_STEPS && step(&search, objective, point, &value)) {
        ok = progress_continue(progress, error);
    }
    matrix_destroy(&search.work);
    return ok;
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

static bool fit(const struct training_set *training, struct fitted *fitted, struct error *error)
{
    size_t classes = training->class_count;
    size_t columns = training->rows->columns;
    /* Two classes share one weight vector between them, which C is usually understood to limit. */
    struct objective objective = {training,
                                  .penalty = (classes == 2 ? 2 : 1) / training->values[0]};
    struct matrix point = {0};
    bool ok =
        build_design(&objective, error) && matrix_zeros(&point, classes, columns + 1, error) &&
        matrix_zeros(&fitted->parts[WEIGHTS], classes, columns, error) &&
        matrix_zeros(&fitted->parts[OFFSETS], 1, classes, error) &&
        minimise(&objective, point.values, classes * point.columns, training->progress, error);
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
