/* The label-blind work that is done once for all folds: from recordings to a row for each trial. */
#pragma once

#include "analysis/features/features.h"
#include "analysis/learning/stage.h"
#include "analysis/numerics/matrix.h"

enum { SOURCE_BANDS_MAX = 5 };

struct row_source {
    struct preprocessing preprocessing;
    struct feature_settings features;
    bool covariances; /* instead of the features */
    /* With any, a covariance for each band, whose edges replace the preprocessing's. A band that
     * the sampling rate cannot hold is lowered until it fits. */
    struct band_edges {
        double low_hz, high_hz;
    } bands[SOURCE_BANDS_MAX];
    size_t band_count;
};

struct source_rows {
    struct feature_matrix matrix;
    size_t blocks;  /* see struct training_set */
    size_t windows; /* above 1 only if the columns run by channel, then window, then value */
    struct row_layout layout;
};

/* Keeps its last epochs, since neighbouring sources often share their preprocessing. */
struct row_reader {
    const struct dataset *dataset;
    const struct trial_set *trials;
    int threads;
    struct progress *progress;
    struct string_list *warnings;

    /* For a model, whose trials must all be treated alike. Each may be zero. */
    size_t shortest;        /* samples, in the first recording, over which windows are laid */
    struct matrix *repairs; /* see repairs_apply; learnt from the trials if it is empty */

    struct epochs epochs;
    struct preprocessing cached;
};

/* Destroy the matrix whether or not this fails. */
bool row_source_read(struct row_reader *reader, const struct row_source *source,
                     struct source_rows *rows, struct error *error);

/* Makes `reader->epochs` those of this preprocessing. */
bool row_reader_epochs(struct row_reader *reader, const struct preprocessing *preprocessing,
                       struct error *error);

/* Frees the epochs. The reader can still be used. */
void row_reader_release(struct row_reader *reader);
