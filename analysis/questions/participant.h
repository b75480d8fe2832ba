/* One participant of a study: their trials and folds, and training on variations of them. */
#pragma once

#include "analysis/evaluation/confounds.h"
#include "analysis/questions/cohort.h"

struct participant_trials {
    const char *name;
    const struct dataset *dataset;
    const struct cohort_request *request;
    struct progress *progress;

    /* As training would select and split them. */
    struct trial_set trials;
    struct trial_order trial_order;
    struct folds folds;
    struct shuffles shuffles;
    struct confounds confounds;

    struct readout usual; /* see participant_train */
};

/* Fills the rest, given the first four fields. Destroy it whether or not this fails. */
bool participant_select_trials(struct participant_trials *participant, struct error *error);

/* A change to what the request trains on. A zeroed struct changes nothing. */
struct variation {
    const struct dataset *dataset;
    const struct trial_filter *filter;
    const char *recipe; /* with its own settings throughout */
    enum split split;
    size_t folds;
    double training_share;
    bool is_minor; /* a lesser point of a curve, which gets fewer shuffles */
};

/* Trains into `own`, which the caller destroys, and returns it. With no variation it returns the
 * participant's usual readout instead, which several questions share. NULL after a failure. */
const struct readout *participant_train(struct participant_trials *participant,
                                        const struct variation *variation, struct readout *own,
                                        struct error *error);

/* The shortest and the mean length of the trials, in seconds. */
void trials_seconds(const struct trial_set *trials, const struct dataset *dataset, double *shortest,
                    double *mean);

void participant_destroy(struct participant_trials *participant);
