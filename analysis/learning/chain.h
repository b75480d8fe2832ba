/* A chain is a list of stages, each with values for its hyperparameters. A fitted chain holds what
 * they learnt from one training set. */
#pragma once

#include "analysis/learning/algorithms.h"

enum { GRID_VALUES_MAX = 12, CHAIN_STEPS_MAX = 12 };

/* With more than one value, the best is chosen inside the training rows. */
struct setting {
    double values[GRID_VALUES_MAX];
    size_t count;
};

struct chain_step {
    const struct algorithm *algorithm; /* that the stage is part of */
    const struct stage *stage;
    struct setting settings[STAGE_PARAMETERS_MAX];
};

/* A zeroed chain is empty. */
struct chain {
    struct chain_step steps[CHAIN_STEPS_MAX];
    size_t count;
};

/* Adds the algorithm's stages at their default settings, and returns the last. */
struct chain_step *chain_add(struct chain *chain, const struct algorithm *algorithm);

/* Takes hyperparameters as users write them, "C=10" or "C=1,10,100 gamma=0.001", and sets each
 * wherever the chains have it. With `strict`, a name that none has is a usage error, as a value out
 * of range always is. */
bool settings_apply(const char *text, struct chain *const *chains, size_t chain_count, bool strict,
                    struct error *error);

/* The combinations of the steps' values are numbered from 0, the last step's changing fastest. */
size_t grid_size(const struct chain_step *steps, size_t count);

/* A zeroed struct passes rows through. */
struct fitted_chain {
    struct fitted fitted[CHAIN_STEPS_MAX];
    size_t count;
};

/* Fits the steps in turn at one point of their grid, and leaves what the last one precomputed in
 * `training`. `output`, unless NULL, gets the transformed rows, which may be borrowed from the
 * training rows or from `chain`. Destroy the chain and the output whether or not this fails. */
bool chain_fit(struct fitted_chain *chain, const struct chain_step *steps, size_t count,
               size_t point, struct training_set *training, struct matrix *output,
               struct error *error);

/* `output` may borrow from `rows`. */
bool chain_apply(const struct fitted_chain *chain, const struct matrix *rows, struct matrix *output,
                 struct error *error);

/* A hash that changes with any fitted number. */
uint64_t chain_fingerprint(const struct fitted_chain *chain);

/* Adds to `saved` a copy of as much of `chain` as a model needs to apply it. */
bool chain_save(struct fitted_chain *saved, const struct fitted_chain *chain, struct error *error);

void fitted_chain_destroy(struct fitted_chain *chain);
