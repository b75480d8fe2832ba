/* Predicts every row from the folds that do not hold it. This is the only code that sees training
 * and test rows together: it copies a fold's training rows and labels out for fitting, and lets
 * test rows through fitted steps only. Test labels are not read at all. */
#pragma once

#include "analysis/evaluation/folds.h"
#include "analysis/evaluation/pipeline_spec.h"

struct cross_validation {
    const struct branch *branches;
    const struct source_rows *rows; /* for each branch */
    size_t branch_count;
    bool weighs; /* as in struct pipeline_spec */
    const struct folds *folds;
    size_t class_count;
    uint64_t seed;
    int threads;
    struct progress *progress;
    const char *stage; /* for the progress */
};

/* A zeroed struct is empty. */
struct predictions {
    size_t rows, labellings, pipelines;
    int *combined;      /* [labelling × rows + row] */
    double *confidence; /* the same: what the predicted class gathered, on no fixed scale */
    int *separate; /* [(pipeline × labellings + labelling) × rows + row]; NULL unless a table */
    /* Under the first labelling: */
    double *weights;              /* [fold × pipelines + pipeline] */
    struct sweep_choice *choices; /* the same */
    uint64_t *fingerprints;       /* by fold */
    struct matrix scores;         /* rows × classes, blended as a model blends them */
};

/* Runs the whole procedure, every choice included, under each of `count` labellings, given as
 * [labelling × rows + row]. Destroy the predictions whether or not this fails. */
bool cross_validate(const struct cross_validation *setup, const int *labellings, size_t count,
                    struct predictions *predictions, struct error *error);

void predictions_destroy(struct predictions *predictions);
