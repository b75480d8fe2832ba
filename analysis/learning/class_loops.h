/* Class means and sums of squares over the training rows. Every shuffle repeats them, so they are
 * built for each level of vector instructions. */
#pragma once

#include "analysis/learning/stage.h"
#include "analysis/numerics/vector_level.h"

struct class_loops {
    /* Adds each class's mean to its row of `means`. */
    void (*means)(struct matrix *means, const struct training_set *training);

    /* For the rows less their class means, r: adds |r|² to `squares` and |r|⁴ to `fourth_powers`,
     * and writes them to `residuals` unless that is NULL. */
    void (*residuals)(struct matrix *residuals, const struct matrix *means,
                      const struct training_set *training, double *squares, double *fourth_powers);

    /* Each column's sum of squares between the classes, from the training rows as z-scores.
     * `explained` must be zeroed, and three times as long as a row. */
    void (*explained)(float *explained, const float *scores, const struct training_set *training);

    /* A level that at least `wanted` of the values reach, and usually few more. No value is
     * negative. */
    float (*threshold)(const float *values, size_t count, size_t wanted);
};

extern const struct class_loops VARIANT_NAMES(class_loops);

const struct class_loops *class_loops(void);
