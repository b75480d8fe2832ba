/* One fitted step of a pipeline: a transform, or a classifier, whose output is a score for each
 * class. Stages keep no state of their own, so any number may run at once. */
#pragma once

#include <stdint.h>

#include "analysis/learning/choice.h"
#include "analysis/learning/partition.h"
#include "analysis/learning/row_layout.h"
#include "analysis/numerics/matrix.h"
#include "base/progress.h"

enum { STAGE_PARAMETERS_MAX = 16, FITTED_PARTS_MAX = 4 };

/* A hyperparameter. A `fallback` outside the range stands for "worked out from the data". */
struct parameter {
    const char *name;
    double fallback, lowest, highest;
    bool whole;
};

/* All that a stage is given to learn from. There is no way from here to a test row. */
struct training_set {
    const struct matrix *rows;
    size_t blocks; /* equal parts of a row: the bands of covariances, the channels of a waveform */
    /* For a stage that uses labels: there are two classes or more, and none is empty. */
    const int *labels;
    const size_t *class_sizes;
    size_t class_count;
    const double *values; /* of the stage's parameters, in their order */
    const void *notes;    /* left by the stage before, or NULL */
    uint64_t seed;
    struct progress *progress; /* long fits check it for Cancel */
    /* For the networks. Each may be zero. */
    const struct row_layout *layout;
    const struct partition *early_stopping; /* of these rows: to learn from, and to validate on */
    double progress_share;                  /* of the whole work, that this fit is */
};

/* All that a stage has learnt is in `parts`, so that any model can be stored or compared without
 * knowing its kind. A zeroed struct is empty. */
struct fitted {
    struct matrix parts[FITTED_PARTS_MAX];
    void *notes; /* one allocation about the training rows, for the next stage's fit alone */
};

/* What is known of the rows between two stages without seeing any. */
struct row_shape {
    size_t columns;
    size_t positions; /* if not 0, every value is a whole number from 0 to below this */
};

struct stage {
    /* A stage with an `apply` is stored in model files under this name, so it never changes. */
    const char *name;
    /* Stages before the first that uses labels are fitted once a fold, for all shuffles. */
    bool uses_labels;
    bool only_saves_time; /* left out where it would have to be fitted again for each shuffle */
    struct parameter parameters[STAGE_PARAMETERS_MAX];
    /* May make `output` from the training rows, where that is quicker than `apply`. The caller
     * destroys both `fitted` and `output`, even after a failure. */
    bool (*fit)(const struct training_set *training, struct fitted *fitted, struct matrix *output,
                struct error *error);
    /* NULL if rows pass through unchanged. */
    bool (*apply)(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error);
    /* For a state read from a file, which may hold anything: whether `apply` stays in bounds and
     * ends on rows of this shape. If so it sets `output`, which starts zeroed. Every stage with an
     * `apply` has one. An empty part has no values and is 0 × 0; no other has a side of 0. */
    bool (*check)(const struct fitted *fitted, struct row_shape input, struct row_shape *output);
    /* Fills in a zeroed choice if the fit made a search of its own. May be NULL. */
    void (*describe_choice)(const struct fitted *fitted, struct sweep_choice *choice);
};

/* Weights that make each class count equally, and average 1 over the rows. */
static inline double class_weight(const struct training_set *training, int label)
{
    return (double)training->rows->rows /
           (double)(training->class_count * training->class_sizes[label]);
}

/* The `apply` and `check` of stages that multiply by parts[0]ᵀ and add the row parts[1]. */
bool apply_affine(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error);
bool check_affine(const struct fitted *fitted, struct row_shape input, struct row_shape *output);

/* Makes one row a class. */
bool class_means(struct matrix *means, const struct training_set *training, struct error *error);

void fitted_destroy(struct fitted *fitted);
