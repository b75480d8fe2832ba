/* One training run: the trials, how they are split, and the pipelines with their rows. */
#pragma once

#include "analysis/evaluation/confounds.h"
#include "analysis/evaluation/cross_validation.h"
#include "analysis/evaluation/tasks.h"

struct experiment {
    const struct train_request *request;
    const struct task *task;
    struct blueprint *blueprint;
    struct trial_set trials;
    int *labels; /* by trial */
    struct chronology chronology;
    struct folds folds;
    struct shuffles shuffles;
    struct confounds confounds;
    struct row_reader reader;
    struct source_rows rows[RECIPE_ROWS_MAX];
    struct cross_validation setup;
};

/* Fills the readout's scores, folds, table and shares, and tests them against chance. */
bool experiment_score(struct experiment *experiment, struct readout *readout, struct error *error);

/* Adds what the recipe's shortcuts would have reported. */
bool experiment_compare_leaky(struct experiment *experiment, struct readout *readout,
                              struct error *error);

/* Puts a finished readout into words. */
void experiment_describe(const struct experiment *experiment, struct readout *readout);
