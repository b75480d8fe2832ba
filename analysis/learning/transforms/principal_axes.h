/* Centres the rows and turns them onto their principal axes. */
#pragma once

#include "analysis/learning/stage.h"

/* Keeps the fewest axes that hold the share `variance` of the whole. */
extern const struct stage pca_stage;

/* Keeps every axis along which the training rows vary. A linear model loses nothing, has no more
 * columns than rows, and finds their scatter diagonal. */
extern const struct stage all_axes_stage;

/* Fills a zeroed state with which apply_affine does the work of all_axes_stage and then of an
 * affine stage, in far fewer numbers. Destroy it whether or not this fails. */
bool axes_absorb(struct fitted *joined, const struct fitted *axes, const struct fitted *affine,
                 struct error *error);

/* The notes of all_axes_stage. */
struct axes_notes {
    size_t original_columns;
    double scatter[]; /* for each axis, the sum of squares */
};
