/* Trains a network by gradient descent, and stops when a validation part no longer improves. */
#pragma once

#include "analysis/learning/networks/network.h"
#include "analysis/learning/stage.h"
#include "base/progress.h"

struct examples {
    const float *inputs; /* one trial after another */
    const int *labels;
    struct partition parts; /* with nothing to test on, every pass is made and the last is kept */
};

struct descent {
    size_t passes;   /* at most CURVE_PASSES_MAX */
    size_t patience; /* passes without a lower validation loss that end it; 0 for no limit */
    size_t batch;    /* a network with batch norm must have the capacity for it */
    double learning_rate, weight_decay;
    bool sgd;    /* in place of Adam */
    bool shifts; /* rotates each training signal in time by a new random amount in every pass */

    uint64_t seed;
    const char *name;
    struct progress *progress; /* may be NULL */
    double progress_share;
};

struct descent_outcome {
    bool diverged; /* if so, the weights are of no use */
    size_t pass;   /* from 1: whose weights the network is left with, or in which it diverged */
    double loss;   /* on the validation part, or else the training part; classes count equally */
};

/* The network is open and initialised. Divergence is an outcome, not a failure. */
bool descend(const struct network *network, const struct examples *examples,
             const struct descent *descent, struct descent_outcome *outcome, struct error *error);
