/* The k nearest neighbours by Euclidean distance. Finding them needs no labels, so one search
 * serves every shuffle. */
#include <stdlib.h>

#include "analysis/learning/algorithms.h"
#include "analysis/numerics/blas.h"
#include "analysis/numerics/ranking.h"
#include "base/memory.h"

enum { LABELS, CLASS_WEIGHTS };

static bool apply_products(const struct fitted *fitted, const struct matrix *rows,
                           struct matrix *output, struct error *error)
{
    const struct matrix *examples = &fitted->parts[0];
    int width = (int)rows->columns;
    if (!matrix_zeros(output, rows->rows, examples->rows + 1, error)) {
        return false;
    }
    if (rows->rows == 1) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)examples->rows, width, 1, examples->values,
                    width, rows->values, 1, 0, output->values, 1);
    } else {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)rows->rows, (int)examples->rows,
                    width, 1, rows->values, width, examples->values, width, 0, output->values,
                    (int)output->columns);
    }
    for (size_t i = 0; i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        matrix_row(output, i)[examples->rows] = vector_dot(row, row, rows->columns);
    }
    return true;
}

static bool fit_products(const struct training_set *training, struct fitted *fitted,
                         struct error *error)
{
    bool ok = matrix_copy(&fitted->parts[0], training->rows, error);
    fitted->output = matrix_borrow(&fitted->parts[0]);
    return ok;
}

static bool check_products(const struct fitted *fitted, struct row_shape input,
                           struct row_shape *output)
{
    output->columns = fitted->parts[0].rows + 1;
    return fitted->parts[0].columns == input.columns;
}

const struct stage inner_products_stage = {
    .name = "inner-products",
    .fit = fit_products,
    .apply = apply_products,
    .check = check_products,
};

/* parts[0] holds -|t|² / 2 for each training row t. */
static bool remember_lengths(const struct training_set *training, struct fitted *fitted,
                             struct error *error)
{
    const struct matrix *rows = training->rows;
    bool ok = matrix_zeros(&fitted->parts[0], 1, rows->rows, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        const double *row = matrix_row(rows, i);
        fitted->parts[0].values[i] = -vector_dot(row, row, rows->columns) / 2;
    }
    /* The vote never looks at the training rows' own neighbours. */
    return ok && matrix_zeros(&fitted->output, rows->rows, 0, error);
}

/* From a row x's inner products to x · t - |t|² / 2, which is largest for the nearest t. */
static bool add_lengths(const struct fitted *fitted, const struct matrix *rows,
                        struct matrix *output, struct error *error)
{
    const struct matrix *offsets = &fitted->parts[0];
    bool ok = matrix_unset(output, rows->rows, offsets->columns, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        for (size_t j = 0; j < offsets->columns; j++) {
            matrix_row(output, i)[j] = matrix_row(rows, i)[j] + offsets->values[j];
        }
    }
    return ok;
}

static bool remember_k(const struct training_set *training, struct fitted *fitted,
                       struct error *error)
{
    double k = MIN(training->values[0], (double)training->rows->rows);
    return matrix_copy(&fitted->parts[0], &(struct matrix){&k, 1, 1}, error) &&
           matrix_zeros(&fitted->output, training->rows->rows, 0, error);
}

/* Gives the positions of the k nearest training rows. */
static bool list_nearest(const struct fitted *fitted, const struct matrix *rows,
                         struct matrix *output, struct error *error)
{
    size_t k = (size_t)fitted->parts[0].values[0];
    struct ranked *items = allocate(2 * rows->columns, sizeof *items, error);
    bool ok = items && matrix_unset(output, rows->rows, k, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        for (size_t j = 0; j < rows->columns; j++) {
            items[j] = (struct ranked){-matrix_row(rows, i)[j], (uint32_t)j};
        }
        const struct ranked *nearest = ranking_smallest(items, rows->columns, k);
        for (size_t j = 0; j < k; j++) {
            matrix_row(output, i)[j] = nearest[j].position;
        }
    }
    free(items);
    return ok;
}

static bool remember_labels(const struct training_set *training, struct fitted *fitted,
                            struct error *error)
{
    struct matrix *parts = fitted->parts;
    size_t count = training->rows->rows;
    if (!matrix_zeros(&parts[LABELS], 1, count, error) ||
        !matrix_zeros(&parts[CLASS_WEIGHTS], 1, training->class_count, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        parts[LABELS].values[i] = training->labels[i];
    }
    for (size_t k = 0; k < training->class_count; k++) {
        parts[CLASS_WEIGHTS].values[k] = class_weight(training, (int)k);
    }

    return true;
}

static bool vote(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                 struct error *error)
{
    const struct matrix *parts = fitted->parts;

    bool ok = matrix_zeros(output, rows->rows, parts[CLASS_WEIGHTS].columns, error);
    for (size_t i = 0; ok && i < rows->rows; i++) {
        for (size_t j = 0; j < rows->columns; j++) {
            int label = (int)parts[LABELS].values[(int)matrix_row(rows, i)[j]];
            matrix_row(output, i)[label] += parts[CLASS_WEIGHTS].values[label];
        }
    }
    return ok;
}

static bool check_lengths(const struct fitted *fitted, struct row_shape input,
                          struct row_shape *output)
{
    output->columns = input.columns - 1;
    return matrix_has_shape(&fitted->parts[0], 1, output->columns);
}

static bool check_nearest(const struct fitted *fitted, struct row_shape input,
                          struct row_shape *output)
{
    const struct matrix *k = &fitted->parts[0];
    if (!matrix_has_shape(k, 1, 1) || !vector_holds_positions(k->values, 1, input.columns + 1)) {
        return false;
    }
    *output = (struct row_shape){(size_t)k->values[0], .positions = input.columns};
    return true;
}

static bool check_vote(const struct fitted *fitted, struct row_shape input,
                       struct row_shape *output)
{
    const struct matrix *labels = &fitted->parts[LABELS];
    output->columns = fitted->parts[CLASS_WEIGHTS].columns;
    return matrix_has_shape(labels, 1, input.positions) &&
           vector_holds_positions(labels->values, labels->columns, output->columns);
}

static const struct stage distance_stage = {
    .name = "products-to-nearness",
    .fit = remember_lengths,
    .apply = add_lengths,
    .check = check_lengths,
};

static const struct stage nearest_stage = {
    .name = "nearest",
    .parameters = {{"k", 5, 1, 1e5, true}},
    .fit = remember_k,
    .apply = list_nearest,
    .check = check_nearest,
};

static const struct stage vote_stage = {
    .name = "neighbours-vote",
    .uses_labels = true,
    .fit = remember_labels,
    .apply = vote,
    .check = check_vote,
};

const struct algorithm knn_classifier = {
    .name = "knn",
    .summary = "A vote of the k nearest training trials",
    .prose = "a vote of the k nearest training trials",
    .stages = {&inner_products_stage, &distance_stage, &nearest_stage, &vote_stage},
    .quick_up_to = 5000,
};
