/* Centres the rows and turns them onto their principal axes. */
#pragma once

#include "analysis/models/stage.h"

/* Keeps the fewest axes that hold the share `variance` of the whole. */
extern const struct stage pca_stage;

/* Keeps every axis along which the training rows vary. A linear model loses nothing, has no more
 * columns than rows, and finds their scatter diagonal. */
extern const struct stage all_axes_stage;

/* The notes of all_axes_stage. */
struct axes_notes {
    size_t original_columns;
    double scatter[]; /* for each axis, the sum of squares */
};
