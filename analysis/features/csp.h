/* Common spatial patterns: the log variance along the directions that best tell classes apart.
 * Fitting uses labels, so it is repeated for every shuffle. Each call runs on its caller's thread,
 * and any number may run at once. */
#pragma once

#include "analysis/features/covariance.h"

struct csp_settings {
    size_t filters; /* 0: 6. Never more than there are channels */
};

/* Fitted state. A zeroed struct is empty. */
struct csp {
    size_t size;
    size_t count;
    double *filters; /* count × size, the most telling first */
};

/* The `count` that a fit on matrices of this size gives, whatever the labels. */
size_t csp_columns(const struct csp_settings *settings, size_t size);

/* `labels` has one class, below `class_count`, for each training matrix; classes may be missing.
 * Two classes give MNE's filters; more give the directions in which their variances differ most.
 * Destroy `csp` whether or not this succeeds. */
bool csp_fit(struct csp *csp, const struct csp_settings *settings,
             const struct covariances *training, const int *labels, size_t class_count,
             struct error *error);

/* Writes the `count` features of matrix i at features + i × stride. */
bool csp_apply(const struct csp *csp, const struct covariances *covariances, float *features,
               size_t stride, struct error *error);

void csp_destroy(struct csp *csp);
