/* A pipeline's settings (a chain of stages with their hyperparameters) and its fitted state. */
#pragma once

#include "analysis/learning/classifier.h"

enum { GRID_VALUES_MAX = 12, CHAIN_STEPS_MAX = 10 };

/* With more than one value, the best is chosen inside the training rows. */
struct setting {
    double values[GRID_VALUES_MAX];
    size_t count;
};

struct chain_step {
    const struct stage *stage;
    struct setting settings[STAGE_PARAMETERS_MAX];
};

/* A zeroed chain is empty. */
struct chain {
    struct chain_step steps[CHAIN_STEPS_MAX];
    size_t count;
};

/* Adds stages at their default settings, and returns the chain's last step. */
struct chain_step *chain_add(struct chain *chain, const struct stage *stages, size_t count);
void chain_add_classifier(struct chain *chain, const struct classifier *classifier);

/* The combinations of the steps' values are numbered from 0, the last step's changing fastest. */
size_t grid_size(const struct chain_step *steps, size_t count);

/* Neighbouring steps of a chain, fitted. A zeroed struct passes rows through. */
struct segment {
    const struct chain_step *steps;
    size_t count;
    struct fitted fitted[CHAIN_STEPS_MAX];
};

/* Fits the steps in turn at one point of their grid, and leaves the last one's notes in `training`.
 * `output`, unless NULL, gets the transformed rows, which may be borrowed from the training rows.
 * Destroy the segment and the output whether or not this fails. */
bool segment_fit(struct segment *segment, const struct chain_step *steps, size_t count,
                 size_t point, struct training_set *training, struct matrix *output,
                 struct error *error);

/* `output` may borrow from `rows`. */
bool segment_apply(const struct segment *segment, const struct matrix *rows, struct matrix *output,
                   struct error *error);

/* Changes with any fitted number. */
uint64_t segment_fingerprint(const struct segment *segment);

void segment_destroy(struct segment *segment);
