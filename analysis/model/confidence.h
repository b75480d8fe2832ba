/* Turns a pipeline's scores into probabilities that held-out trials bear out. */
#pragma once

#include "analysis/numerics/matrix.h"

/* softmax(gain × scores), drawn towards equal shares so that none passes `ceiling`. */
struct confidence_scale {
    double reach; /* longer vectors of scores are shortened to this: an artefact is no evidence */
    double gain;  /* for scores of length `reach` */
    double ceiling;
};

/* `scores` has a row for each held-out trial, and every class is among `labels`. */
bool confidence_fit(struct confidence_scale *scale, const struct matrix *scores, const int *labels,
                    double ceiling, struct error *error);

/* In place, keeping their order. They then sum to 1. */
void confidence_apply(const struct confidence_scale *scale, double *scores, size_t classes);
