/* Centres the rows and projects them onto their principal axes: for PCA, and as the first stage of
 * the linear classifiers. */
#pragma once

#include "analysis/learning/stage.h"

/* Keeps every axis along which the training rows vary. A linear model loses nothing, has no more
 * columns than rows, and finds their scatter diagonal. */
extern const struct stage all_axes_stage;

/* What all_axes_stage precomputes. */
struct axis_scatter {
    size_t original_columns;
    double scatter[]; /* for each axis, the sum of squares */
};
