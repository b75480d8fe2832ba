/* Finds the minimum of a smooth, strictly convex, positive function by L-BFGS. */
#pragma once

#include <stddef.h>

#include "base/progress.h"

/* Returns the value at `point` and fills in the gradient there. */
typedef double objective_function(void *context, const double *point, double *gradient);

/* Starts from `point` and leaves the minimum there. Works best if the curvature is near 1. */
bool minimise(objective_function *function, void *context, double *point, size_t size,
              struct progress *progress, struct error *error);
