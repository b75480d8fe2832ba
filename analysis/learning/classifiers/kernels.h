/* The label-free stages of support vector machines, whose first the nearest neighbours share. Inner
 * products serve every gamma, and a kernel every C and every shuffle. */
#pragma once

#include <svm.h>

#include "analysis/learning/stage.h"

/* Gives a row's inner product with every training row, then with itself. That is most of the work
 * of a decision, and a model's pipelines share it. The training rows pass on unchanged. */
extern const struct stage inner_products_stage;

/* Follows inner_products_stage, and replaces the training rows with their products with one
 * another. It precomputes the default gamma. */
extern const struct stage gram_stage;

/* Each follows gram_stage and gives a row's kernel with every training row. It precomputes the
 * training rows in LIBSVM's form, each of kernel_stride nodes. */
extern const struct stage linear_kernel_stage, rbf_kernel_stage, poly_kernel_stage,
    sigmoid_kernel_stage;

static inline size_t kernel_stride(size_t training_rows)
{
    return training_rows + 2;
}
