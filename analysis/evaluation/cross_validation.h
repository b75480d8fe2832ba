/* Predicts every row from the folds that do not hold it. It copies a fold's training rows and
 * labels out for pipelines_fit. Test labels are not read at all. */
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
    const char *activity; /* what the progress says */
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

/* Fits one branch on one fold's training rows, and scores its test rows. The fold after the last
 * trains on every row, for a model. The caller gives the request's labellings, its inner folds and
 * what takes the fits; the rest comes from the setup. */
bool cross_validation_fit(const struct cross_validation *setup, size_t branch, size_t fold,
                          struct fit_request request, struct error *error);

void predictions_destroy(struct predictions *predictions);
