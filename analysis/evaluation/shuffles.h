/* The permutations of the labels for a significance test. Each is one that the experiment could as
 * well have produced: labels move within a round, or within a fold's part of a run where there are
 * no rounds, and a block moves as one. */
#pragma once

#include "analysis/evaluation/folds.h"

struct shuffles {
    const struct trial_order *trial_order;
    int *unit_labels;
    size_t unit_count;
    size_t *starts; /* the first unit of each stratum, then `unit_count` */
    size_t stratum_count;
    double arrangements; /* how many labellings there are, the true one included; may be infinite */
    int *scratch;
};

/* Destroy it whether or not this fails. */
bool shuffles_init(struct shuffles *shuffles, const struct trial_order *trial_order,
                   const struct folds *folds, struct error *error);

/* Each fills `labels` by trial. The first gives a labelling that depends only on the seed and the
 * index. The second gives every labelling but the true one as `index` goes from 1 to
 * `arrangements` - 1. */
void shuffles_draw(struct shuffles *shuffles, uint64_t seed, size_t index, int *labels);
void shuffles_enumerate(struct shuffles *shuffles, size_t index, int *labels);

void shuffles_destroy(struct shuffles *shuffles);
