/* A stage is one fitted step of a pipeline: a transform of the rows, or a classifier, whose output
 * is a score for each class. A row is one trial's features. Stages keep no state of their own, so
 * any number may run at once. */
#pragma once

#include <stdint.h>

#include "analysis/numerics/matrix.h"
#include "base/progress.h"

enum {
    STAGE_PARAMETERS_MAX = 16,
    FITTED_PARTS_MAX = 4,
    PLACED_CHANNELS_MAX = 128,
    CHOICE_SETTINGS_SIZE = 192,
};

/* A hyperparameter. A `fallback` outside the range stands for "worked out from the data". */
struct parameter {
    const char *name;
    double fallback, lowest, highest;
    bool whole;
};

/* Rows to fit on and rows to score, by position. A zeroed struct is empty. */
struct partition {
    size_t *train, *test; /* one allocation, owned through `train` */
    size_t train_count, test_count;
};

/* For stages that read a row as signals or images. Its columns run by channel, then by window,
 * then by value. */
struct row_layout {
    size_t columns; /* a stage that is given any other number must ignore the layout */
    size_t channels, windows;
    double rate; /* Hz, if the values are samples; otherwise 0 */

    /* The channels with a standard position, on the map of eeg/montage.h. */
    struct placed_channel {
        size_t channel;
        double x, y;
    } placed[PLACED_CHANNELS_MAX];
    size_t placed_count;
};

/* All that a stage is given to learn from. There is no way from here to a test row. */
struct training_set {
    const struct matrix *rows;
    size_t blocks; /* equal parts of a row: the bands of covariances, the channels of a waveform */

    /* For a stage that uses labels: there are two classes or more, and none is empty. */
    const int *labels;
    const size_t *class_sizes;
    size_t class_count;

    const double *values;    /* of the stage's parameters, in their order */
    const void *precomputed; /* by the stage before, or NULL */
    uint64_t seed;
    struct progress *progress; /* long fits check it for Cancel */

    /* For the networks. Each may be zero. */
    const struct row_layout *layout;
    const struct partition *early_stopping; /* of these rows: to learn from, and to validate on */
    double progress_share;                  /* the fraction of the whole job that this fit is */
};

/* All that a stage has learnt is in `parts`, so that any model can be saved or compared without
 * knowing its kind. A zeroed struct is empty. */
struct fitted {
    struct matrix parts[FITTED_PARTS_MAX];
    const struct stage *stage;
    void *precomputed; /* one allocation about the training rows, for the next stage's fit alone */
    /* The training rows for the next stage, which a fit may make where `apply` would be slower or
     * is not what that stage needs. */
    struct matrix output;
};

/* What is known of the rows between two stages without seeing any. */
struct row_shape {
    size_t columns;
    size_t positions; /* if not 0, every value is a whole number from 0 to below this */
};

/* What a stage's own search for settings chose inside its training rows. */
struct sweep_choice {
    size_t tried, diverged;              /* none are tried where there was no search */
    char settings[CHOICE_SETTINGS_SIZE]; /* as --set takes them */
    size_t pass;                         /* whose weights were kept, from 1 */
    double loss;                         /* by which it was chosen */
};

struct stage {
    /* A stage with an `apply` is saved in model files under this name, so it never changes. */
    const char *name;
    /* Stages before the first that uses labels are fitted once a fold, for all shuffles. */
    bool uses_labels;
    bool only_saves_time; /* left out where it would have to be fitted again for each shuffle */
    struct parameter parameters[STAGE_PARAMETERS_MAX];

    /* The caller destroys `fitted`, even after a failure. */
    bool (*fit)(const struct training_set *training, struct fitted *fitted, struct error *error);
    /* NULL if rows pass through unchanged. */
    bool (*apply)(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error);
    /* For a state read from a file, which may hold anything: whether `apply` stays in bounds and
     * ends on rows of this shape. If so it sets `output`, which starts zeroed. Every stage with an
     * `apply` has one. An empty part has no values and is 0 × 0; no other has a side of 0. */
    bool (*check)(const struct fitted *fitted, struct row_shape input, struct row_shape *output);

    /* For saving a linear stage that an affine one follows: fills the zeroed `merged`, with which
     * apply_affine does the work of both. May be NULL. */
    bool (*merge_affine)(struct fitted *merged, const struct fitted *fitted,
                         const struct fitted *affine, struct error *error);
    /* Fills in a zeroed choice if the fit made a search of its own. May be NULL. */
    void (*describe_choice)(const struct fitted *fitted, struct sweep_choice *choice);
};

/* Weights that make each class count equally, and average 1 over the rows. */
static inline double class_weight(const struct training_set *training, int label)
{
    return (double)training->rows->rows /
           (double)(training->class_count * training->class_sizes[label]);
}

/* How many spatial components are worth their cost. More add little that so few trials could
 * learn, and on many trials the cost grows with the cube of the number of features. */
static inline size_t component_limit(size_t trials)
{
    return trials <= 600 ? 32 : 16;
}

/* The `apply` and `check` of stages that multiply by parts[0]ᵀ and add the row parts[1]. */
bool apply_affine(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error);
bool check_affine(const struct fitted *fitted, struct row_shape input, struct row_shape *output);

/* The first stage of the nearest neighbours (in knn.c) and of the support vector machines. It gives
 * a row's inner product with every training row, then with itself. That is most of the work of a
 * decision, and a model's pipelines share it. The training rows pass on unchanged. */
extern const struct stage inner_products_stage;

/* Makes one row a class. */
bool class_means(struct matrix *means, const struct training_set *training, struct error *error);

/* Makes one row each: the columns' means, and what multiplies their deviations to a variance of 1.
 * That factor is 0 for a constant column. */
bool measure_columns(struct matrix *means, struct matrix *factors, const struct matrix *rows,
                     struct error *error);

void fitted_destroy(struct fitted *fitted);
