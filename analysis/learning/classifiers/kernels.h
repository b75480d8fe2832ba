/* Label-blind groundwork for support vector machines. Inner products serve every gamma, and a
 * kernel every C and every shuffle. */
#pragma once

#include <svm.h>

#include "analysis/learning/stage.h"

extern const struct stage inner_products_stage;

/* Each follows inner_products_stage and gives a row's kernel with every training row. Its notes are
 * the training rows in LIBSVM's precomputed form, each of kernel_stride nodes. */
extern const struct stage linear_kernel_stage, rbf_kernel_stage, poly_kernel_stage,
    sigmoid_kernel_stage;

static inline size_t kernel_stride(size_t training_rows)
{
    return training_rows + 2;
}
