/* Cuts the trial order into folds that are contiguous in time, and never cut a block or a round. */
#pragma once

#include "analysis/evaluation/readout.h"
#include "analysis/evaluation/trial_order.h"
#include "analysis/learning/stage.h"

enum { INNER_FOLDS_MAX = 5 };

struct fold {
    struct partition trials; /* of the trial set */
    /* For choices made inside the training trials; these index `trials.train`. There are none
     * where the training trials cannot be split. */
    struct partition inner[INNER_FOLDS_MAX];
    size_t inner_count;
    char *held_out; /* its name, such as "rounds 3–4"; NULL in shuffled folds */
};

struct folds {
    enum split split; /* never SPLIT_AUTO */
    struct fold *items;
    size_t count;
    int *fold_at;  /* for each position in the trial order */
    size_t purged; /* training trials left out because their windows overlap a test trial's */
};

struct fold_request {
    enum split split;
    size_t folds; /* 0 to suit the split */
    size_t inner_folds;
    double training_share; /* below 1, each fold trains on about this share of its trials; 0: all */
};

/* Destroy the folds whether or not these fail. */
bool folds_make(struct folds *folds, const struct trial_order *trial_order,
                const struct dataset *dataset, const struct trial_set *set,
                struct fold_request request, struct error *error);

/* Deals rows out at random, as the studies did. Only the leaky comparison may use this. */
bool folds_make_shuffled(struct folds *folds, size_t rows, size_t count, size_t inner_count,
                         uint64_t seed, struct error *error);

void folds_destroy(struct folds *folds);
